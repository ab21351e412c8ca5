package report

import (
	"cmp"
	"math"
	"slices"

	"asqn/host/internal/report/chart"
	"asqn/host/internal/report/slicing"
)

var (
	answerKey = key{"the answer", chart.Dots, black}
	changeKey = key{"change in the mean, 95% interval", chart.Dots, blue}
	betterKey = key{"better than the answer", chart.Dots, green}
	farKey    = key{"far off the scale", chart.Squares, orange}
	failedKey = key{"some or all calls failed", chart.Crosses, vermillion}
	sliceKeys = []key{answerKey, changeKey, betterKey, farKey, failedKey}
)

// sliceMarks sorts a slice's points by how they are drawn.
func sliceMarks(f slicing.Finding, answer float64) map[key][]chart.Point {
	marks := map[key][]chart.Point{answerKey: {{X: answer}}}
	limit, edge := farLimit(f), 0.0
	for _, p := range f.Points {
		point, k := chart.Point{X: p.Value}, changeKey
		if p.Change != nil {
			point.Y, point.Low, point.High = p.Change.Mean, p.Change.CI95[0], p.Change.CI95[1]
		}
		switch {
		case p.Failures > 0 || p.Change == nil:
			k = failedKey
		case changeSize(p) > limit:
			k = farKey
		case f.Better != nil && p.Value == f.Better.Value:
			k = betterKey
		}
		if marks[k] = append(marks[k], point); k == changeKey {
			edge = max(edge, -point.Low, point.High)
		}
	}
	for i, point := range marks[farKey] {
		marks[farKey][i] = chart.Point{X: point.X, Y: math.Copysign(1.2*edge, point.Y)}
	}
	return marks
}

func changeSize(p slicing.Point) float64 {
	if p.Change == nil || p.Failures > 0 {
		return 0
	}
	return math.Abs(p.Change.Mean) + p.Change.StdError
}

// farLimit is the size past which a change, such as a penalty, would flatten the others.
func farLimit(f slicing.Finding) float64 {
	sizes := make([]float64, len(f.Points))
	for i, p := range f.Points {
		sizes[i] = changeSize(p)
	}
	slices.Sort(sizes)
	middle := sizes[(len(sizes)-1)/2]
	if middle == 0 || len(sizes) <= 2 || f.Better != nil {
		return math.Inf(1)
	}
	return 200 * middle
}

func sliceChart(marks map[key][]chart.Point) chart.Chart {
	line := slices.Concat(marks[answerKey], marks[changeKey], marks[betterKey])
	for i, point := range line {
		line[i] = chart.Point{X: point.X, Y: point.Y}
	}
	slices.SortFunc(line, func(a, b chart.Point) int { return cmp.Compare(a.X, b.X) })
	c := chart.Chart{
		Y: chart.Axis{Label: "change in the mean"}, Levels: []float64{0},
		Series: []chart.Series{{Points: line, Shape: chart.Line, Colour: sky}},
	}
	for _, k := range slices.Backward(sliceKeys) {
		c.Series = append(c.Series, k.series(marks[k]...))
	}
	return c
}
