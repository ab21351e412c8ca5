package pluginapi

import (
	"math"
	"testing"
)

// Stored runs hold values drawn from these generators, so they may never change.
func TestGeneratorsAreFrozen(t *testing.T) {
	if got := [2]uint64{Rand(1).Uint64(), Stream(1<<31-1, 3).Uint64()}; got != [2]uint64{0xe370985f7ad22633, 0xde573bdbb81b7d4c} {
		t.Errorf("the first draws are %#x", got)
	}
}

func TestNeighbouringSeedsAndStreamsAreUncorrelated(t *testing.T) {
	const n = 20000
	var nextSeed, nextStream float64
	for seed := range int64(n) {
		draw := Rand(seed).NormFloat64()
		nextSeed += draw * Rand(seed+1).NormFloat64()
		nextStream += draw * Stream(seed, 1).NormFloat64()
	}
	if limit := 4 * math.Sqrt(n); math.Abs(nextSeed) > limit || math.Abs(nextStream) > limit {
		t.Errorf("the correlations are %v and %v", nextSeed/n, nextStream/n)
	}
}
