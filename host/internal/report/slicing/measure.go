package slicing

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"asqn/core"
	"asqn/host/internal/grid"
)

// blockSize bounds the values that are held at once.
const blockSize = 1 << 17

// Measure evaluates the plan on seeds that derive from the run's.
func (p *Plan) Measure(ctx context.Context, evaluator grid.Evaluator, runSeed uint64) (*Set, error) {
	set := &Set{Format: format, X: p.x}
	seeds, base, err := set.measureAnswer(ctx, evaluator, distinctSeeds(runSeed, p.seeds))
	if err != nil {
		return nil, err
	}
	set.Seeds = len(seeds)
	points := p.points()
	changes := make([]moments, len(points))
	for block := range slices.Chunk(seeds, max(1, blockSize/len(points))) {
		// The oracle, unlike Collect, gives up on a point that hangs or crashes.
		values, err := grid.Oracle{Evaluator: evaluator}.Evaluate(ctx, points, block)
		if err != nil {
			return nil, err
		}
		set.Evaluations += len(values)
		for n, value := range values {
			changes[n/len(block)].add(value - base[n%len(block)])
		}
		base = base[len(block):]
	}
	t95 := quantiles(0.975)
	for _, slice := range p.slices {
		slice.Points = slices.Clone(slice.Points)
		for k := range slice.Points {
			slice.Points[k].Change, slice.Points[k].Failures = changes[0].estimate(t95), len(seeds)-changes[0].count
			set.Failures += slice.Points[k].Failures
			changes = changes[1:]
		}
		set.Slices = append(set.Slices, slice)
	}
	return set, nil
}

// measureAnswer returns the seeds that work at the answer, and their values. It
// goes first, so that a broken simulator costs few calls.
func (s *Set) measureAnswer(ctx context.Context, evaluator grid.Evaluator, seeds []int64) ([]int64, []float64, error) {
	values, messages, err := grid.Collect(ctx, evaluator, []core.Point{{Base: s.X}}, seeds)
	if err != nil {
		return nil, nil, err
	}
	var working []int64
	cause := "it gave NaN or an infinity"
	for k, value := range values {
		if !grid.Failed(value) {
			working = append(working, seeds[k])
		} else if messages[k] != "" {
			cause = messages[k]
		}
	}
	s.Evaluations, s.Failures = len(seeds), len(seeds)-len(working)
	if len(working) < 2 {
		return nil, nil, fmt.Errorf("there are no slices, since the simulator failed at the answer on %d of %d seeds: %s",
			s.Failures, len(seeds), cause)
	}
	return working, slices.DeleteFunc(values, grid.Failed), nil
}

func (p *Plan) points() []core.Point {
	var points []core.Point
	for _, slice := range p.slices {
		for _, point := range slice.Points {
			points = append(points, core.Point{Base: p.x, Moved: true, Index: slice.Index, Value: point.Value})
		}
	}
	return points
}

// distinctSeeds draws from a stream that the search does not use.
func distinctSeeds(runSeed uint64, n int) []int64 {
	const stream = 0x511ce5
	source := rand.New(rand.NewPCG(runSeed, stream))
	seeds, drawn := make([]int64, 0, n), make(map[int32]bool, n)
	for len(seeds) < n {
		if seed := source.Int32(); seed != 0 && !drawn[seed] {
			seeds, drawn[seed] = append(seeds, int64(seed)), true
		}
	}
	return seeds
}

// moments is Welford's running mean. It keeps the root of the sum of squares,
// so that outputs of any size neither overflow nor vanish.
type moments struct {
	count      int
	mean, root float64
}

func (m *moments) add(value float64) {
	if grid.Failed(value) {
		return
	}
	m.count++
	n, surprise := float64(m.count), value-m.mean
	m.mean += surprise / n
	m.root = math.Hypot(m.root, surprise*math.Sqrt((n-1)/n))
}

func (m *moments) estimate(t95 func(samples int) float64) *core.Estimate {
	if m.count < 2 {
		return nil
	}
	n := float64(m.count)
	stdError := m.root / math.Sqrt(n*(n-1))
	margin := t95(m.count) * stdError
	if grid.Failed(math.Abs(m.mean) + margin) {
		return nil
	}
	return &core.Estimate{Mean: m.mean, StdError: stdError, CI95: [2]float64{m.mean - margin, m.mean + margin}, Samples: m.count}
}
