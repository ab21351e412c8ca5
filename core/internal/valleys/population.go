package valleys

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"asqn/core/internal/linalg"
	"asqn/core/internal/num"
	"asqn/core/internal/vec"
)

// A population is a normal distribution over the unit cube, which the matrix adaptation evolution strategy moves and
// shapes (Beyer and Sendhoff, 2017). It goes by ranks over a wide region, so it sees the trend beneath many valleys.
type population struct {
	mean, path []float64
	// An offspring is the mean plus spread·shape·z, for a standard normal z.
	spread float64
	shape  *mat.Dense
	// weights are those of the better half, and mass is the number of equal weights that they are worth.
	weights []float64
	mass    float64
}

type offspring struct {
	z, move []float64
	value   float64
}

func newPopulation(mean []float64, size int) *population {
	p := &population{mean: mean, path: make([]float64, len(mean)), spread: firstSpread}
	p.shape = mat.DenseCopyOf(mat.NewDiagDense(len(mean), vec.Filled(len(mean), 1)))
	total := 0.0
	for rank := range size / 2 {
		p.weights = append(p.weights, math.Log((float64(size/2)+0.5)/float64(rank+1)))
		total += p.weights[rank]
	}
	floats.Scale(1/total, p.weights)
	p.mass = 1 / vec.Dot(p.weights, p.weights)
	return p
}

// breed draws an offspring, and gives its place.
func (p *population) breed(random *rand.Rand) (child offspring, place []float64) {
	for range p.mean {
		child.z = append(child.z, random.NormFloat64())
	}
	child.move = linalg.Product(p.shape, child.z)
	return child, floats.AddScaledTo(make([]float64, len(p.mean)), p.mean, p.spread, child.move)
}

// widths has the spread of each variable.
func (p *population) widths() []float64 {
	widths := make([]float64, len(p.mean))
	for j := range widths {
		widths[j] = p.spread * vec.Norm(p.shape.RawRowView(j))
	}
	return widths
}

// learn takes in a generation, the best first. The rates are Hansen's (2016).
func (p *population) learn(ranked []offspring) {
	d := float64(len(p.mean))
	pathRate, rankOne := (p.mass+2)/(d+p.mass+5), 2/(num.Square(d+1.3)+p.mass)
	rankMany := min(1-rankOne, 2*(p.mass-2+1/p.mass)/(num.Square(d+2)+p.mass))
	floats.Scale(1-pathRate, p.path)
	for i, weight := range p.weights {
		floats.AddScaled(p.mean, weight*p.spread, ranked[i].move)
		floats.AddScaled(p.path, weight*math.Sqrt(pathRate*(2-pathRate)*p.mass), ranked[i].z)
	}
	along := linalg.Product(p.shape, p.path)
	p.shape.Scale(1-(rankOne+rankMany)/2, p.shape)
	p.shape.RankOne(p.shape, rankOne/2, linalg.Vector(along), linalg.Vector(p.path))
	for i, weight := range p.weights {
		p.shape.RankOne(p.shape, rankMany/2*weight, linalg.Vector(ranked[i].move), linalg.Vector(ranked[i].z))
	}
	p.spread = min(p.spread*math.Exp(pathRate/(1+pathRate)*(vec.Norm(p.path)/math.Sqrt(d-0.5)-1)), mostSpread)
}
