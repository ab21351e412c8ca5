package averaging

import (
	"gonum.org/v1/gonum/floats"

	"asqn/core/internal/num"
	"asqn/core/internal/vec"
)

// A summary is the mean gradient and value of so many seeds at a point.
type summary struct {
	x, slope     []float64
	value, seeds float64
}

func newSummary(d int) summary { return summary{x: make([]float64, d), slope: make([]float64, d)} }

// absorb averages another summary in, as if it had so many seeds.
func (s *summary) absorb(other summary, seeds float64) {
	s.seeds += seeds
	s.value += seeds / s.seeds * (other.value - s.value)
	floats.AddScaled(s.x, seeds/s.seeds, vec.Minus(other.x, s.x))
	floats.AddScaled(s.slope, seeds/s.seeds, vec.Minus(other.slope, s.slope))
}

// A history is the batches so far.
type history struct {
	batches []summary
	// In their average, remote ones count for little, since the mean's gradient is linear only nearby.
	average summary
	// seeds is their total.
	seeds float64
}

// add keeps a batch, and may change its vectors later.
func (h *history) add(batch summary, metric *hessian) {
	h.seeds += batch.seeds
	if h.batches = append(h.batches, batch); len(h.batches) > maxBatches {
		h.batches[1].absorb(h.batches[0], h.batches[0].seeds)
		h.batches = h.batches[1:]
	}
	recent := newSummary(len(batch.x))
	for _, old := range h.batches[max(len(h.batches)-recentBatches, 0):] {
		recent.absorb(old, old.seeds)
	}
	h.average = newSummary(len(batch.x))
	for _, old := range h.batches {
		remoteness := num.Square(metric.coupling.length(metric.inProbes(vec.Minus(old.x, recent.x)))) / float64(len(batch.x))
		h.average.absorb(old, old.seeds*max(1/num.Square(1+remoteness), num.Epsilon))
	}
}

// nearShare is the share of the seeds that count.
func (h *history) nearShare() float64 { return h.average.seeds / h.seeds }
