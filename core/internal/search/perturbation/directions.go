package perturbation

import (
	"math/big"
	"math/rand/v2"

	"asqn/core/internal/vec"
)

// directions hands out the rows of Hadamard matrices with shuffled rows and columns and random column signs.
// Unlike independent signs, one matrix's rows cover every variable exactly, so no variable's slope blurs another's.
// Paley's matrices (1933) have few more rows than there are variables.
type directions struct {
	random        *rand.Rand
	rows, columns []int
	signs         []float64
	// order is that of the matrices: one more than a prime. character is 1 at the squares modulo that prime, and else -1.
	order     int
	character []float64
}

func newDirections(d int, random *rand.Rand) *directions {
	prime := d | 3
	for !big.NewInt(int64(prime)).ProbablyPrime(0) {
		prime += 4
	}
	character := vec.Filled(prime, -1)
	for k := 1; k < prime; k++ {
		character[k*k%prime] = 1
	}
	return &directions{random: random, signs: make([]float64, d), order: prime + 1, character: character}
}

// next returns a vector of signs.
func (h *directions) next() []float64 {
	prime := h.order - 1
	if len(h.rows) == 0 {
		h.rows, h.columns = h.random.Perm(h.order), h.random.Perm(prime)
		for j := range h.signs {
			h.signs[j] = float64(2*h.random.IntN(2) - 1)
		}
	}
	vector := make([]float64, len(h.signs))
	for j, sign := range h.signs {
		if vector[j] = sign; h.rows[0] < prime {
			vector[j] *= h.character[(h.rows[0]+h.columns[j])%prime]
		}
	}
	h.rows = h.rows[1:]
	return vector
}
