package core

import "math"

// A few seeds' mean can fall for ever, or fall onto a plateau from which no slope
// leads back, where the true mean does not. These safeguards cost values, not gradients.

const (
	// A witness protests at a step that gives it under witnessShare of the working seed's gain.
	// Protests fade by half with each good step, and end the one-seed phase above witnessProtests.
	witnessShare    = 0.15
	witnessProtests = 1.5
	// Seeds agree on a gain if they differ by less than agreement of it.
	agreement = 0.1
	// A move of farMove times a variable's size must be proved on new seeds, from fewestJudges to mostJudges of them.
	farMove                  = 1.0
	fewestJudges, mostJudges = 8, 32
	// moveConfidence is that with which it must prove a gain.
	moveConfidence = 0.6
	// leastLeash is the shortest that a failed proof makes the steps.
	leastLeash = 0.1
	// proofConfidence is that with which one point is proved better than another.
	proofConfidence = 0.98
)

// A witness is a second seed, evaluated only at the iterates. While it gains from
// the steps too, one seed is sample enough, and gradients cost half as much.
type witness struct {
	seeds    []int64
	value    float64
	protests float64
	// gain and ownGain are the witness's and the working seed's, over the last few steps.
	gain, ownGain float64
}

func (w *witness) objects(d *descent, found trial) bool {
	account := &d.state.Calls.Steps
	if w.seeds == nil {
		w.seeds = d.draw(1)
		w.value = d.evaluate(account, at(d.x), w.seeds)[0]
	}
	before := w.value
	w.value = d.evaluate(account, at(found.x), w.seeds)[0]
	own := d.here.values[0] - found.values[0]
	w.gain, w.ownGain = w.gain/2+before-w.value, w.ownGain/2+own
	if before-w.value >= witnessShare*own {
		w.protests /= 2
	} else {
		w.protests++
	}
	return w.protests > witnessProtests || !(w.gain >= 0)
}

// fromProven is the farthest that a variable of x lies from the last proven point, in its size.
func (d *descent) fromProven(x []float64) float64 {
	distance := 0.0
	for j, v := range d.proven {
		distance = max(distance, math.Abs(x[j]-v)/max(math.Abs(v), 1))
	}
	return distance
}

// shortenLeash bounds the steps after the way from one point to another has led astray.
func (d *descent) shortenLeash(from, to []float64) {
	d.leash = max(norm(minus(to, from))/4, leastLeash)
}

// provesBetter reports whether a few new seeds show one point to be better than another.
func (d *descent) provesBetter(challenger, holder []float64, confidence float64) bool {
	values := d.scouted(&d.state.Calls.Steps, at(challenger, holder), d.draw(fewestJudges))
	return d.beats(values[:fewestJudges], values[fewestJudges:], confidence)
}

// vouch reports whether the descent may go to the point found. If not, it shortens
// the leash, and goes back to the last proven point if that is the better.
func (d *descent) vouch(found trial) bool {
	m := len(d.here.seeds)
	judges := min(max(m, fewestJudges), mostJudges)
	if d.fromProven(found.x) < farMove {
		return true
	}
	gains := momentsOf(minus(d.here.values, found.values))
	// Seeds that fall in a straight line agree until they meet a kink, which a few may never do.
	straight := maxAbs(d.here.excesses(found.tried)) < straightPath*gains.mean
	if d.left() < 3*judges || !straight && d.left() < 3*judges+4*m*(len(d.x)+1) {
		return true
	}
	if m == 1 {
		gains = momentsOf([]float64{d.witness.gain, d.witness.ownGain})
	}
	if straight || math.Sqrt(gains.variance()) > agreement*gains.mean {
		values := d.evaluate(&d.state.Calls.Steps, at(found.x, d.x, d.proven), d.draw(judges))
		there, here, proven := values[:judges], values[judges:2*judges], values[2*judges:]
		if !d.beats(there, proven, moveConfidence) {
			d.shortenLeash(d.proven, found.x)
			confidence := 0.5
			if m >= agreeingSeeds {
				confidence = 0.9 // The working sample speaks for the current point.
			}
			if d.beats(proven, here, confidence) {
				d.relocate(d.proven, nil)
			}
			d.proven = d.x
			return false
		}
	}
	d.proven, d.leash = found.x, 2*d.leash
	return true
}

// reconsider goes back to the start if the working sample, just enlarged, prefers it to a point far from it.
func (d *descent) reconsider() {
	start, m := d.walls.inside, len(d.here.seeds)
	if d.leftStart || d.continues() || m > 2*mostJudges || d.left() < m*(len(d.x)+2) {
		return
	}
	values := d.scouted(&d.state.Calls.Steps, at(start), d.here.seeds)
	if d.rise(d.here.values, values) < 0 && maxAbs(minus(d.x, start)) > firstRadius {
		d.shortenLeash(start, d.x)
		d.relocate(start, values)
	} else if m >= agreeingSeeds && d.beats(d.here.values, values, proofConfidence) {
		d.leftStart = true
		d.trustProgress()
	}
}
