package pluginapi

import "math/rand/v2"

// Rand returns the generator of a seed. It is Stream(seed, 0).
func Rand(seed int64) *rand.Rand { return Stream(seed, 0) }

// Stream returns one of a seed's many independent generators. Give each source of
// randomness its own (arrivals, service times, ...): then a change of x that makes
// one source draw more often leaves the others in step.
func Stream(seed int64, stream int) *rand.Rand {
	first := splitMix(uint64(seed))
	second := splitMix(first + uint64(stream))
	return rand.New(rand.NewPCG(first, second))
}

// splitMix is the SplitMix64 step (Steele, Lea and Flood, 2014). It keeps
// neighbouring seeds from starting in related states.
func splitMix(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}
