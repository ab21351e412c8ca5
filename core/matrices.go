package core

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func vector(v []float64) *mat.VecDense { return mat.NewVecDense(len(v), v) }

func product(m mat.Matrix, v []float64) []float64 {
	rows, _ := m.Dims()
	result := make([]float64, rows)
	vector(result).MulVec(m, vector(v))
	return result
}

// factorize reports whether m is finite and positive definite.
func factorize(c *mat.Cholesky, m *mat.SymDense) bool {
	return allFinite(m.RawSymmetric().Data) && c.Factorize(m)
}

// solveCholesky solves the factorised system, however ill-conditioned it is.
func solveCholesky(c *mat.Cholesky, v []float64) []float64 {
	u := c.RawU().(mat.RawTriangular).RawTriangular()
	x := blas64.Vector{N: len(v), Inc: 1, Data: slices.Clone(v)}
	blas64.Trsv(blas.Trans, u, x)
	blas64.Trsv(blas.NoTrans, u, x)
	return x.Data
}

// A spectrum is a symmetric matrix as its eigenvalues and unit eigenvectors.
type spectrum struct {
	values []float64
	axes   [][]float64
}

// spectrumOf gives the identity's spectrum for a matrix that is not finite.
func spectrumOf(m *mat.SymDense) spectrum {
	d := m.SymmetricDim()
	s := spectrum{filled(d, 1), make([][]float64, d)}
	var eigen mat.EigenSym
	var vectors mat.Dense
	if allFinite(m.RawSymmetric().Data) && eigen.Factorize(m, true) {
		eigen.Values(s.values)
		eigen.VectorsTo(&vectors)
	} else {
		vectors.CloneFrom(mat.NewDiagDense(d, s.values))
	}
	for i := range s.axes {
		s.axes[i] = mat.Col(nil, i, &vectors)
	}
	return s
}

// components gives v along each axis.
func (s spectrum) components(v []float64) []float64 {
	parts := make([]float64, len(s.axes))
	for i, axis := range s.axes {
		parts[i] = dot(axis, v)
	}
	return parts
}

// shiftedInverse is the inverse of the matrix plus shift times the identity.
func (s spectrum) shiftedInverse(shift float64) operator {
	return func(v []float64) []float64 {
		result := make([]float64, len(v))
		for i, axis := range s.axes {
			floats.AddScaled(result, dot(axis, v)/(s.values[i]+shift), axis)
		}
		return result
	}
}

func (s spectrum) matrix() *mat.SymDense { return s.mapped(func(v float64) float64 { return v }) }

// mapped is the matrix with f applied to each eigenvalue.
func (s spectrum) mapped(f func(float64) float64) *mat.SymDense {
	m := mat.NewSymDense(len(s.axes), nil)
	for i, axis := range s.axes {
		m.SymRankOne(m, f(s.values[i]), vector(axis))
	}
	return m
}

// correlations scales a positive definite matrix to a unit diagonal.
func correlations(m *mat.SymDense) *mat.SymDense {
	d := m.SymmetricDim()
	c := mat.NewSymDense(d, nil)
	for i := range d {
		for j := range i {
			c.SetSym(i, j, m.At(i, j)/math.Sqrt(m.At(i, i))/math.Sqrt(m.At(j, j)))
		}
		c.SetSym(i, i, 1)
	}
	return c
}
