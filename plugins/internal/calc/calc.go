// Package calc has the small formulas that several models need.
package calc

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
)

// NormalCDF is the standard normal distribution function.
func NormalCDF(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

// StudentT draws from Student's t distribution, whose variance is dof/(dof − 2).
func StudentT(rng *rand.Rand, dof int) float64 {
	chiSquare := 0.0
	for range dof {
		z := rng.NormFloat64()
		chiSquare += z * z
	}
	return rng.NormFloat64() / math.Sqrt(chiSquare/float64(dof))
}

// Correlated fills z with standard normals of which the ith and jth have correlation rho^|i−j|.
func Correlated(rng *rand.Rand, rho float64, z []float64) {
	fresh := math.Sqrt(1 - rho*rho)
	z[0] = rng.NormFloat64()
	for i := 1; i < len(z); i++ {
		z[i] = rho*z[i-1] + fresh*rng.NormFloat64()
	}
}

// Covariance is the covariance of a·z and b·z for z from [Correlated].
func Covariance(rho float64, a, b []float64) float64 {
	var total, earlierA, earlierB float64
	for i := range a {
		total += a[i]*b[i] + a[i]*earlierB + b[i]*earlierA
		earlierA, earlierB = rho*(earlierA+a[i]), rho*(earlierB+b[i])
	}
	return total
}

// Minimum is the least value of a function with one minimum on [low, high].
func Minimum(f func(float64) float64, low, high float64) float64 {
	for range 100 {
		if third := (high - low) / 3; f(low+third) < f(high-third) {
			high -= third
		} else {
			low += third
		}
	}
	return f((low + high) / 2)
}

// Repeat returns n copies of value.
func Repeat(value float64, n int) []float64 { return slices.Repeat([]float64{value}, n) }

// Numbered returns the names prefix1 to prefixN.
func Numbered(prefix string, n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = prefix + strconv.Itoa(i+1)
	}
	return names
}
