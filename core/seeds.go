package core

import "math/rand/v2"

const (
	seedBits = 31
	// seedCount is the number of seeds, 1..2³¹−1. It exceeds maxBudget, so the
	// search, which takes seeds from the front of the list, never meets the final
	// estimate, which takes them from the back.
	seedCount = 1<<seedBits - 1
)

// A seedList is a keyed permutation of all seeds, so distinct seeds cost no memory.
type seedList [4]struct{ offset, factor uint64 }

func newSeedList(seed uint64) seedList {
	var list seedList
	keys := rand.NewPCG(seed, 0x5eed)
	for i := range list {
		list[i].offset, list[i].factor = keys.Uint64(), keys.Uint64()|1
	}
	return list
}

// at is the seed at an index in [0, seedCount).
func (l *seedList) at(index int) int64 {
	v := uint64(index%seedCount) + 1
	// Each round permutes the 31-bit numbers. Walking on past 0 restricts that to the rest.
	for {
		for _, key := range l {
			v = ((v + key.offset) * key.factor) & seedCount
			v ^= v >> (seedBits / 2)
		}
		if v != 0 {
			return int64(v)
		}
	}
}
