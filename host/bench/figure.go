package bench

import (
	"bytes"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

const (
	panelWidth, panelHeight = 4.6 * vg.Inch, 3.3 * vg.Inch
	panelsAcross            = 2
)

// A panel has a logarithmic x axis. Its y axis is a share, or else logarithmic too.
type panel struct {
	title, x, y string
	share       bool
	lines       []line
}

// A line holds each of its values until the next point.
type line struct {
	name   string
	points plotter.XYs
}

// palette is Okabe and Ito's, whose colours the colour-blind can tell apart.
var palette = []color.RGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff},
	{0xcc, 0x79, 0xa7, 0xff}, {0xe6, 0x9f, 0x00, 0xff}, {0x00, 0x00, 0x00, 0xff},
}

// figure writes panels, two to a row, as NAME.png.
func (r *Report) figure(name string, panels []panel) error {
	rows := (len(panels) + panelsAcross - 1) / panelsAcross
	image := vgimg.NewWith(vgimg.UseWH(panelsAcross*panelWidth, vg.Length(rows)*panelHeight), vgimg.UseDPI(120))
	const gap = 8
	tiles := draw.Tiles{
		Rows: rows, Cols: panelsAcross, PadX: 2 * gap, PadY: gap, PadTop: gap, PadBottom: gap, PadLeft: gap, PadRight: gap,
	}
	for i, panel := range panels {
		p, err := panel.plot()
		if err != nil {
			return err
		}
		p.Draw(tiles.At(draw.New(image), i%panelsAcross, i/panelsAcross))
	}
	var png bytes.Buffer
	if _, err := (vgimg.PngCanvas{Canvas: image}).WriteTo(&png); err != nil {
		return err
	}
	return r.write(name+".png", png.Bytes())
}

func (pn panel) plot() (*plot.Plot, error) {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = pn.title, pn.x, pn.y
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 0xe4}, color.Gray{Y: 0xe4}
	p.Add(grid)
	for i, l := range pn.lines {
		drawn, err := plotter.NewLine(l.points)
		if err != nil {
			return nil, err
		}
		drawn.Color, drawn.Width, drawn.StepStyle = palette[i%len(palette)], 1.5, plotter.PostStep
		if i%2 == 1 {
			drawn.Dashes = []vg.Length{5, 2}
		}
		p.Add(drawn)
		p.Legend.Add(l.name, drawn)
	}
	p.Legend.Left, p.Legend.XOffs, p.Legend.YOffs, p.Legend.Padding, p.Legend.TextStyle.Font.Size = true, 6, 6, 2, 10
	p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, plot.TickerFunc(decades)
	p.X.Max = max(p.X.Max, 10*p.X.Min)
	if pn.share {
		p.Y.Min, p.Y.Max, p.Legend.Top, p.Legend.YOffs = 0, 1, true, -6
		p.X.Tick.Marker, p.Y.Tick.Marker = ticksAt(1, 2, 5, 10, 20, 50, 100, 200, 500), ticksAt(0, 0.2, 0.4, 0.6, 0.8, 1)
	} else {
		p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, plot.TickerFunc(decades)
		p.Y.Min, p.Y.Max = math.Pow(10, math.Floor(math.Log10(p.Y.Min))), math.Pow(10, math.Floor(math.Log10(p.Y.Max))+1)
	}
	return p, nil
}

func ticksAt(values ...float64) (ticks plot.ConstantTicks) {
	for _, value := range values {
		ticks = append(ticks, plot.Tick{Value: value, Label: exact(value)})
	}
	return ticks
}

// decades marks each power of ten.
func decades(low, high float64) (ticks []plot.Tick) {
	const slack = 1e-9
	for exponent := math.Ceil(math.Log10(low) - slack); exponent <= math.Log10(high)+slack; exponent++ {
		value := min(max(math.Pow(10, exponent), low), high)
		ticks = append(ticks, plot.Tick{Value: value, Label: power(value)})
	}
	return ticks
}
