package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Chart is a panel of curves on two axes, with its legend below.
type Chart struct {
	Title, X, Y string
	LogX, LogY  bool
	Shading     *Shading // may be nil
	Curves      []Curve
	Small       bool // it is one of many, or for a narrow screen
	WholeX      bool // only whole numbers are marked
	// YNames, unless nil, label Y = 0, 1, 2 and so on in place of numbers.
	YNames []string
}

// Style is how a curve is drawn.
type Style int

// The lines, the marks, and then the areas.
const (
	Solid Style = iota
	Dashed
	Dotted
	Chained // dashes and dots
	Thin
	Dots
	Rising  // triangles that point right
	Falling // hollow ones that point left
	Crosses
	Bars // from 0 up to Y, and Error to each side
	Band // Error above and below Y
	Rule // upright, at X
)

// Curve is a line or some marks. Curves with one label share an entry in the legend.
type Curve struct {
	Label  string
	Style  Style
	Colour int
	Points []Point // a line breaks at one that cannot be drawn, such as [Gap]
}

// Point is a place, with the error of its Y, or 0.
type Point struct{ X, Y, Error float64 }

// Gap breaks a line.
var Gap = Point{X: math.NaN()}

const (
	chartWidth, chartHeight = vg.Length(400), vg.Length(280)
	smallWidth, smallHeight = vg.Length(250), vg.Length(150)
	legendLine              = vg.Length(14)
)

// legend returns the first curve with each label.
func (c Chart) legend() (entries []Curve) {
	for _, curve := range c.Curves {
		if curve.Label != "" && len(c.runs(curve)) > 0 && !slices.ContainsFunc(entries, func(e Curve) bool { return e.Label == curve.Label }) {
			entries = append(entries, curve)
		}
	}
	return entries
}

func (c Chart) legendHeight() vg.Length { return margin + legendLine*vg.Length((len(c.legend())+1)/2) }

func (c Chart) size() vg.Point {
	size := vg.Point{X: chartWidth, Y: chartHeight + c.legendHeight()}
	if c.Shading != nil {
		size.X += scaleWidth
	}
	if c.Small {
		size = vg.Point{X: smallWidth, Y: smallHeight + c.legendHeight()}
	}
	if len(c.YNames) > 0 {
		size.Y = 55 + legendLine*vg.Length(max(3, len(c.YNames))) + c.legendHeight()
	}
	return size
}

func (c Chart) draw(canvas draw.Canvas) {
	p := newPlot(c.Title, c.X, c.Y)
	if c.Small {
		p.Title.TextStyle.Font, p.X.Label.TextStyle.Font, p.Y.Label.TextStyle.Font = typeface(10.5), typeface(9), typeface(9)
		p.X.Tick.Marker, p.Y.Tick.Marker = roundTicks{most: 4, whole: c.WholeX}, roundTicks{most: 5}
	}
	inside := draw.Crop(canvas, 0, -2*margin, c.legendHeight(), 0)
	if c.Shading != nil {
		inside = draw.Crop(inside, 0, -scaleWidth, 0, 0)
		p.Add(c.Shading.heatMap())
	}
	for _, curve := range c.Curves {
		for _, run := range c.runs(curve) {
			p.Add(curve.plotters(run, c.Small)...)
		}
	}
	scale(&p.X, c.LogX, map[bool]float64{true: 0.03}[c.Small])
	if c.YNames != nil {
		p.Y.Color, p.Y.Tick.Length, p.Y.Tick.Marker = color.Transparent, 0, plot.ConstantTicks(nil)
		for y, name := range c.YNames {
			p.Y.Tick.Marker = append(p.Y.Tick.Marker.(plot.ConstantTicks), plot.Tick{Value: float64(y), Label: name})
		}
	}
	if c.Shading != nil {
		c.Shading.drawScale(p.DataCanvas(inside))
	} else {
		scale(&p.Y, c.LogY, 0.03)
	}
	p.Draw(inside)
	entries := c.legend()
	for k, curve := range entries {
		rows := (len(entries) + 1) / 2
		at := vg.Point{X: canvas.Min.X + 2*margin + vg.Length(k/rows)*c.size().X*0.47, Y: inside.Min.Y - legendLine*vg.Length(1+k%rows)}
		sample := draw.Canvas{Canvas: canvas.Canvas, Rectangle: vg.Rectangle{Min: at, Max: at.Add(vg.Point{X: 22, Y: 10})}}
		curve.plotters(nil, c.Small)[0].(plot.Thumbnailer).Thumbnail(&sample)
		canvas.FillText(lettering(9, text.XLeft, text.YBottom), at.Add(vg.Point{X: 27}), curve.Label)
	}
}

func newPlot(title, x, y string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, x, y
	p.Title.TextStyle.Font, p.Title.Padding = typeface(11), 4
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Tick.Marker, axis.Label.Padding = typeface(10), typeface(9), roundTicks{most: 8}, 4
	}
	return p
}

// run is some points that can all be drawn.
type run []Point

func (r run) Len() int                         { return len(r) }
func (r run) XY(k int) (x, y float64)          { return r[k].X, r[k].Y }
func (r run) YError(k int) (low, high float64) { return r[k].Error, r[k].Error }

func (c Chart) runs(curve Curve) (runs []run) {
	open := false
	for _, p := range curve.Points {
		if !(p.Error < math.Inf(1)) || (c.LogY && p.Error >= p.Y) {
			p.Error = 0
		}
		switch {
		case !(math.Abs(p.X)+math.Abs(p.Y) < 1e300) || (c.LogX && p.X <= 0) || (c.LogY && p.Y <= 0):
			open = false
		case open:
			runs[len(runs)-1] = append(runs[len(runs)-1], p)
		default:
			runs, open = append(runs, run{p}), true
		}
	}
	return runs
}

// plotters cannot fail, since a run has only finite numbers.
func (c Curve) plotters(points run, small bool) []plot.Plotter {
	colour := colours[c.Colour%len(colours)]
	if c.Style >= Bars {
		return []plot.Plotter{area{c.Style, colour, points}}
	}
	if c.Style < Dots {
		line, _ := plotter.NewLine(points)
		line.LineStyle = draw.LineStyle{Color: colour, Width: 1.4, Dashes: [][]vg.Length{nil, {5, 3}, {1.4, 2.2}, {7, 2, 1.4, 2}, nil}[c.Style]}
		if c.Style == Thin {
			line.Width = 0.6
		}
		return []plot.Plotter{line}
	}
	marks, _ := plotter.NewScatter(points)
	marks.GlyphStyle = draw.GlyphStyle{Color: colour, Radius: 3, Shape: []draw.GlyphDrawer{draw.CircleGlyph{}, arrowHead(1), arrowHead(-1), draw.CrossGlyph{}}[c.Style-Dots]}
	if small {
		marks.Radius = 2
	}
	if !slices.ContainsFunc(points, func(p Point) bool { return p.Error > 0 }) {
		return []plot.Plotter{marks}
	}
	bars, _ := plotter.NewYErrorBars(points)
	bars.Color, bars.CapWidth = colour, 0
	return []plot.Plotter{marks, bars}
}

// arrowHead points right if it is 1, and left, hollow, if it is −1.
type arrowHead vg.Length

func (a arrowHead) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	r := 1.4 * style.Radius
	corners := []vg.Point{{X: at.X + r*vg.Length(a), Y: at.Y}, {X: at.X - 0.6*r*vg.Length(a), Y: at.Y + 0.85*r}, {X: at.X - 0.6*r*vg.Length(a), Y: at.Y - 0.85*r}}
	if a > 0 {
		c.FillPolygon(style.Color, corners)
	} else {
		c.StrokeLines(draw.LineStyle{Color: style.Color, Width: 1}, append(corners, corners[0]))
	}
}
