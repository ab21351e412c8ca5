package report

import (
	"fmt"
	"html/template"
	"image/color"
	"slices"
	"strings"

	"asqn/host/internal/plain"
	"asqn/host/internal/report/chart"
	"asqn/host/internal/summary"
)

// These keep a page legible, and under 2 MB.
const (
	// inView is how many figures or rows are shown before the rest is folded away.
	inView = 12
	// mostFigures and mostRows are how many inputs get a figure, and a row.
	mostFigures, mostRows = 36, 1000
)

// A page is what page.html shows. Only charts are HTML; all else is text, which the template escapes.
type page struct {
	Title, Headline, Lead string
	// Tone colours the verdict: good, doubtful, bad, or empty for neutral.
	Tone     string
	Facts    []summary.Fact
	Sections []section
}

// A section shows those of its parts that it has, in this order.
type section struct {
	ID, Title, Intro string
	Bars             []bar
	Legend           []key
	Figures          []figure
	Table            *table
	Facts            []summary.Fact
}

type figure struct {
	Title, Caption string
	Legend         []key
	chart          chart.Chart
}

// A key is one entry of a legend.
type key struct {
	Label  string
	Shape  chart.Shape
	Colour color.RGBA
}

// Hex is the key's colour in CSS.
func (k key) Hex() string { return fmt.Sprintf("#%02x%02x%02x", k.Colour.R, k.Colour.G, k.Colour.B) }

func (k key) series(points ...chart.Point) chart.Series {
	return chart.Series{Points: points, Shape: k.Shape, Colour: k.Colour}
}

type bar struct {
	Label, Text string
	Percent     float64
	Faint       bool
}

type table struct {
	// Folded, if set, is the line that the table is hidden behind.
	Folded string
	Head   []string
	Rows   []tableRow
}

type tableRow struct {
	Key   *key
	Cells []string
	Spark template.HTML
}

// dropColumns keeps the first column, and the others unless they are dull.
func (t *table) dropColumns(dull func(cells []string) bool) {
	for column := len(t.Head) - 1; column > 0; column-- {
		cells := make([]string, len(t.Rows))
		for i, row := range t.Rows {
			cells[i] = row.Cells[column]
		}
		if !dull(cells) {
			continue
		}
		t.Head = slices.Delete(t.Head, column, column+1)
		for i := range t.Rows {
			t.Rows[i].Cells = slices.Delete(t.Rows[i].Cells, column, column+1)
		}
	}
}

func blank(cells []string) bool { return strings.Join(cells, "") == "" }

// Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
var (
	blue       = color.RGBA{0x00, 0x72, 0xb2, 0xff}
	vermillion = color.RGBA{0xd5, 0x5e, 0x00, 0xff}
	green      = color.RGBA{0x00, 0x9e, 0x73, 0xff}
	orange     = color.RGBA{0xe6, 0x9f, 0x00, 0xff}
	purple     = color.RGBA{0xcc, 0x79, 0xa7, 0xff}
	sky        = color.RGBA{0x56, 0xb4, 0xe9, 0xff}
	black      = color.RGBA{0x22, 0x22, 0x22, 0xff}
)

// add adds a figure, unless its chart has no data.
func (s *section) add(f figure, c chart.Chart) {
	if f.chart = c; !c.Empty() {
		s.Figures = append(s.Figures, f)
	}
}

// A gallery is a grid of figures. Small ones stand three to a row, others two.
type gallery struct {
	Figures []figure
	Small   bool
}

// Open is the figures that are always in view.
func (s section) Open() gallery {
	n := len(s.Figures)
	return gallery{s.Figures[:min(n, inView)], n == 3 || n > 4}
}

// Folded is the other figures, or nil.
func (s section) Folded() *gallery {
	if len(s.Figures) <= inView {
		return nil
	}
	return &gallery{s.Figures[inView:], true}
}

// Draw draws a figure in the size that it will have on a wide screen.
func (g gallery) Draw(f figure) template.HTML {
	if g.Small {
		return template.HTML(f.chart.SVG(305, 190))
	}
	return template.HTML(f.chart.SVG(470, 240))
}

// add adds the sections that have something to show.
func (p *page) add(sections ...section) {
	for _, s := range sections {
		if len(s.Bars)+len(s.Figures)+len(s.Facts) > 0 || s.Table != nil {
			p.Sections = append(p.Sections, s)
		}
	}
}

// prose escapes text, and sets what stands between backquotes as code.
func prose(text string) template.HTML {
	parts := strings.Split(template.HTMLEscapeString(plain.Text(text)), "`")
	if len(parts)%2 == 0 {
		return template.HTML(strings.Join(parts, "`"))
	}
	for i := 1; i < len(parts); i += 2 {
		parts[i] = "<code>" + parts[i] + "</code>"
	}
	return template.HTML(strings.Join(parts, ""))
}

// shown is a name from a simulator or a user, as a page shows it.
func shown(name string) string { return plain.Clip(plain.Line(name), 48) }
