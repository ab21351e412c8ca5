// Package surface is auto's search on rough sample paths in few variables: response-surface
// methodology (Box and Wilson, 1951) in a trust region (Conn, Scheinberg and Vicente, 2009). A
// polynomial is fitted to wide stencils on an ellipsoid that adapts to the function and to its noise.
//
// It imports stencil, search, regression and the packages below them, and no other search.
package surface

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"asqn/core/internal/linalg"
	"asqn/core/internal/num"
	"asqn/core/internal/reason"
	"asqn/core/internal/search"
	"asqn/core/internal/stats"
	"asqn/core/internal/stencil"
	"asqn/core/internal/vec"
)

type surface struct {
	search.Task
	sampler *stencil.Sampler
	trust   ellipsoid
	model   model
	// pilot is set if the next stencil lies beyond the ellipsoid.
	pilot bool
	// bend is that of the chart.
	bend float64
}

// Search begins with the widths that the task knows.
func Search(task search.Task) search.Outcome {
	d := len(task.Start)
	s := &surface{
		Task: task, model: model{families: termFamilies(d)},
		trust: uprightEllipsoid(vec.Scaled(math.Pow(float64(d), dimPower), task.Known.Widths)),
	}
	s.sampler = stencil.NewSampler(&s.Task)
	return s.Do(s.loop)
}

func (s *surface) loop() reason.Reason {
	var beforeFlat ellipsoid
	for vec.MaxAbs(s.trust.extent) > stencil.Narrowest {
		axes, radius := s.directions(), 1.0
		if s.pilot {
			radius = pilotRadius
		}
		moved := s.trust.length(vec.Minus(s.Run.X(), s.sampler.Previous))
		st := s.sampler.Sample(s.layOut(axes, radius))
		switch {
		case st == nil:
			s.resize(nil, 0.5)
		case st.Flat:
			if s.sampler.Flats == 0 {
				beforeFlat = s.trust
			}
			s.trust, s.pilot = beforeFlat, false
			s.resize(nil, s.sampler.Scan())
		default:
			logRadius := s.trust.logRadius + math.Log(radius)
			s.avoid(st, axes)
			if st.Slopes() == 0 {
				continue
			}
			st.ForgetRows()
			s.sampler.Jumps.Add(st, math.Exp(logRadius), moved)
			s.model.designs = append(s.model.designs, design{st, logRadius})
			if s.model.refit(s.chart(), s.Known.Paths.Noise, &s.sampler.Jumps) {
				s.iterate(st, axes)
			} else {
				s.model.designs = nil
				s.resize(nil, 0.5)
			}
		}
	}
	return reason.Narrowed
}

func (s *surface) resize(stretch *mat.SymDense, factor float64) {
	d := float64(s.Run.Dim())
	before, root := s.trust.logRadius, math.Sqrt(d)
	factor = max(factor, min(s.sampler.LeastWidth()/vec.MaxAbs(s.Known.Widths), widen))
	s.trust = s.trust.stretched(stretch, factor, func(j int) float64 { return root * s.sampler.WidthLimit(j) })
	s.model.misfit *= math.Exp(misfitPower * (s.trust.logRadius - before))
	s.Known.Widths = vec.Scaled(math.Pow(d, -dimPower), s.trust.extent)
}

// avoid locates the edge behind the stencil's unusable points, or else draws the ellipsoid back from them.
func (s *surface) avoid(st *stencil.Stencil, axes [][]float64) {
	if (s.NoteViolation(st.Violation()) || len(st.Dropped) <= s.Run.Failures.Tolerated(len(st.Points))) && st.Slopes() > 0 {
		return
	}
	unusable := mat.NewSymDense(s.Run.Dim(), nil)
	for _, i := range st.Dropped {
		unusable.SymRankOne(unusable, 1, linalg.Vector(axes[i-1]))
	}
	s.resize(linalg.SpectrumOf(unusable).Mapped(func(v float64) float64 { return math.Pow(stencil.Retreat, min(v, 1)) }), 1)
}

func (s *surface) iterate(st *stencil.Stencil, axes [][]float64) {
	const clearGain = 10.0 // In standard errors: enough to do with fewer seeds.
	p := s.propose(st)
	m := s.follow(p, st)
	underWay := m.confirmed || p.gain > search.SignalRatio*p.chance && vec.Norm(p.Step) > num.Roundoff
	s.Run.Advance(m.x, stats.Mean(st.Centre)+m.rise, len(st.Seeds))
	faint := !underWay && !p.curved && num.Square(p.noise) > s.model.misfit && s.model.noiseGrowth(&s.sampler.Jumps) < maxNoiseGrowth
	s.resize(s.stretch(p), s.growth(p, m, axes, faint))
	s.chooseDesign(underWay)
	s.rebend(p)
	s.Known.Progress.Blind = faint && p.gain < 2*p.chance
	s.sampler.NoteProgress(st, underWay, p.chance/2)
	s.sampler.ChooseSeeds(underWay, p.gain > clearGain*p.noise, s.model.calls)
	s.choosePilot(underWay)
}
