package core

const (
	// jumpRarity is the guess of how many of the first differences it takes to meet a jump again.
	jumpRarity = 20.0
	// jumpFloor is the share of the noise that past jumps predict which is assumed even if none shows.
	jumpFloor = 0.7
)

// A jumpRate is the noise that jumps add to a difference, per unit of its width.
// Narrow differences often miss rare jumps altogether. They then look free of
// noise, and would invite yet narrower ones, which converge to the wrong point.
type jumpRate struct{ squares, exposure float64 }

func (r *jumpRate) noise(width float64) float64 {
	if r.exposure == 0 {
		return 0
	}
	return jumpFloor * width * r.squares / r.exposure
}

// add takes in a stencil of this width, and forgets the more the farther, in widths, the search has moved.
func (r *jumpRate) add(s *stencil, width, moved float64) {
	if r.exposure > 0 {
		keep := 1 / (1 + square(moved))
		r.squares, r.exposure = keep*keep*r.squares+s.freedom*s.oddNoise, keep*r.exposure+s.freedom*width
	}
}
