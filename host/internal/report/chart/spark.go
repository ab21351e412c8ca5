package chart

import (
	"fmt"
	"math"
	"strings"
)

// Spark draws a path as small as a word, with no axes, between its levels. A
// thousand of them fit a page, which a thousand whole charts would not.
func (c Chart) Spark() string {
	const width, height, stride = 96, 20, 4
	var xs, ys []float64
	for _, series := range c.Series {
		for _, point := range series.drawable() {
			xs, ys = append(xs, point.X), append(ys, point.Y)
		}
	}
	x, y := newScale(c.X, xs, 0.01), newScale(c.Y, append(ys, c.Levels...), 0.08)
	row := func(v float64) int { return int(math.Round(height * (1 - y.place(v)))) }
	var svg strings.Builder
	fmt.Fprintf(&svg, `<svg viewBox="0 0 %d %d">`, width, height)
	for _, level := range c.Levels {
		fmt.Fprintf(&svg, `<path d="M0 %dh%d"/>`, row(level), width)
	}
	svg.WriteString(`<polyline points="`)
	last := -stride
	for i := range xs {
		if column := int(math.Round(width * x.place(xs[i]))); column >= last+stride || i == len(xs)-1 {
			fmt.Fprintf(&svg, "%d,%d ", column, row(ys[i]))
			last = column
		}
	}
	return svg.String() + `"/></svg>`
}
