// Package report turns results into figures.
package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gibbsnet/gibbs"
	"github.com/gibbsnet/gibbs/internal/figure"
	"github.com/gibbsnet/gibbs/internal/words"
)

// Model names an ensemble's formula, reference and constraint.
func Model(e *gibbs.Ensemble) string {
	model := strings.Join(strings.Fields(e.Formula()), " ")
	if e.Reference() == gibbs.Exponential {
		model += ", with exponential weights"
	} else if e.Reference() != gibbs.Bernoulli {
		model += fmt.Sprintf(", with %s counts", strings.Replace(e.Reference().String(), "poisson", "Poisson", 1))
	}
	if e.Constraint() != "" {
		model += ", with the constraint " + e.Constraint()
	}
	return model
}

// Direction says whether the first range went up or down to reach a simulated point.
func Direction(axes []gibbs.Axis, p gibbs.SweepPoint) string {
	if r := axes[0].Ranges[0]; (r.To > r.From) != p.Back {
		return "up"
	}
	return "down"
}

// Group is the points of a sweep that one method gave, at one order or going one way.
type Group struct {
	Label  string
	Points []gibbs.SweepPoint
}

// ByMethod keeps the points' order within each group.
func ByMethod(axes []gibbs.Axis, points []gibbs.SweepPoint) (groups []Group) {
	bothWays := slices.ContainsFunc(points, func(p gibbs.SweepPoint) bool { return p.Back })
	for _, p := range points {
		label := map[gibbs.Method]string{gibbs.Exact: "exact", gibbs.MeanField: "mean field", gibbs.Saddle: "saddle point", gibbs.MCMC: "simulated"}[p.Method]
		if p.Method == gibbs.Series {
			label = fmt.Sprintf("series, order %d", p.Order)
		} else if p.Method == gibbs.MCMC && bothWays {
			label += ", going " + Direction(axes, p)
		}
		at := slices.IndexFunc(groups, func(g Group) bool { return g.Label == label })
		if at < 0 {
			at, groups = len(groups), append(groups, Group{Label: label})
		}
		groups[at].Points = append(groups[at].Points, p)
	}
	return groups
}

// quantity reads a value and its error off a point.
type quantity struct {
	name string
	of   func(gibbs.SweepPoint) (value, err float64)
}

var connectance = quantity{"connectance", func(p gibbs.SweepPoint) (float64, float64) { return p.Connectance, p.ConnectanceMCError }}

// span leaves out what is undefined.
func (y quantity) span(points []gibbs.SweepPoint) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, p := range points {
		if value, _ := y.of(p); !math.IsNaN(value) {
			lo, hi = min(lo, value), max(hi, value)
		}
	}
	return lo, hi
}

const mostPanels = 9

// Sweep draws the connectance and each statistic along one axis, or over two a phase diagram,
// shaded by the first of those that varies.
func Sweep(e *gibbs.Ensemble, axes []gibbs.Axis, s *gibbs.SweepResult) figure.Figure {
	var panels []figure.Panel
	groups := ByMethod(axes, s.Points)
	quantities := []quantity{connectance}
	for k, stat := range s.Statistics {
		y := quantity{"mean of " + stat.Name, func(p gibbs.SweepPoint) (float64, float64) { return p.Means[k], p.MCErrors[k] }}
		if lo, hi := y.span(s.Points); stat.Name != "edges" && len(quantities) < mostPanels && lo <= hi {
			quantities = append(quantities, y)
		}
	}
	for k := 0; k < len(groups) && len(axes) == 2; k++ {
		varying := slices.IndexFunc(quantities, func(y quantity) bool { lo, hi := y.span(groups[k].Points); return hi-lo > 1e-9*math.Abs(hi) })
		panels = append(panels, phaseDiagram(axes, groups[k], quantities[max(varying, 0)], s.Boundaries))
	}
	for k := 0; k < len(quantities) && len(axes) == 1; k++ {
		chart := figure.Chart{X: axisLabel(axes[0]), Y: quantities[k].name}
		for colour, g := range groups {
			chart.Curves = append(chart.Curves, g.curves(axes, quantities[k], colour)...)
		}
		panels = append(panels, chart)
	}
	title := fmt.Sprintf("%s on %s", Model(e), words.Count(e.Vertices().Len(), "vertex|vertices"))
	if t, ok := e.TwoStar(); ok && len(axes) == 1 && len(axes[0].Ranges) == 1 {
		title += map[string]string{"J": fmt.Sprintf(", at B = %.6g", t.B), "B": fmt.Sprintf(", at J = %.6g", t.J)}[axes[0].Ranges[0].Name]
	}
	return figure.Figure{Title: title, Rows: figure.InRows(panels, int(math.Ceil(math.Sqrt(float64(len(panels))))))}
}

func axisLabel(axis gibbs.Axis) string {
	label := axis.Ranges[0].Name
	if label != "J" && label != "B" {
		label = "coefficient of " + label
	}
	for _, r := range axis.Ranges[1:] {
		label += fmt.Sprintf(", as %s goes from %.4g to %.4g", r.Name, r.From, r.To)
	}
	return label
}

// ranWild marks a point of a series that would flatten the rest of a plot.
func ranWild(p gibbs.SweepPoint) bool {
	return p.Method == gibbs.Series && !(p.Connectance >= 0 && p.Connectance <= 1)
}

// curves draws a theory as lines, in a style for each state, and a simulation as marks.
func (g Group) curves(axes []gibbs.Axis, y quantity, colour int) (curves []figure.Curve) {
	points := slices.Clone(g.Points)
	slices.SortStableFunc(points, func(a, b gibbs.SweepPoint) int { return a.Branch - b.Branch })
	for k, p := range points {
		value, err := y.of(p)
		if ranWild(p) {
			value = math.NaN()
		}
		at := figure.Point{X: p.At[0], Y: value, Error: err}
		continues := k > 0 && p.Branch == points[k-1].Branch
		if continues && (p.Method != gibbs.MCMC || p.Standing == points[k-1].Standing) {
			curves[len(curves)-1].Points = append(curves[len(curves)-1].Points, at)
		}
		if !continues || p.Standing != points[k-1].Standing {
			label, style := g.style(axes, p)
			curves = append(curves, figure.Curve{Label: label, Style: style, Colour: colour, Points: []figure.Point{at}})
		}
	}
	slices.SortStableFunc(curves, func(a, b figure.Curve) int { return int(a.Style - b.Style) })
	return curves
}

func (g Group) style(axes []gibbs.Axis, p gibbs.SweepPoint) (string, figure.Style) {
	switch {
	case p.Method == gibbs.MCMC && p.Standing == gibbs.Unsettled:
		return g.Label + ", not mixed", figure.Crosses
	case p.Method == gibbs.MCMC && strings.Contains(g.Label, "going"):
		return g.Label, map[string]figure.Style{"up": figure.Rising, "down": figure.Falling}[Direction(axes, p)]
	case p.Method == gibbs.MCMC:
		return g.Label, figure.Dots
	case p.Standing == gibbs.Metastable:
		return g.Label + ", metastable", figure.Dashed
	case p.Standing == gibbs.Unstable:
		return g.Label + ", unstable", figure.Dotted
	case p.Standing == gibbs.Unsettled:
		return g.Label + ", not to be trusted", figure.Chained
	}
	return g.Label, figure.Solid
}

func phaseDiagram(axes []gibbs.Axis, g Group, y quantity, boundaries []gibbs.Boundary) figure.Chart {
	shading, second := &figure.Shading{Label: y.name}, len(axes[0].Ranges)
	for _, p := range g.Points {
		shading.Xs, shading.Ys = append(shading.Xs, p.At[0]), append(shading.Ys, p.At[second])
	}
	shading.Xs, shading.Ys = slices.Compact(slices.Sorted(slices.Values(shading.Xs))), slices.Compact(slices.Sorted(slices.Values(shading.Ys)))
	for range shading.Ys {
		shading.Values = append(shading.Values, slices.Repeat([]float64{math.NaN()}, len(shading.Xs)))
	}
	doubted := figure.Curve{Label: "not to be trusted", Style: figure.Crosses, Colour: 3}
	for _, p := range g.Points {
		column, _ := slices.BinarySearch(shading.Xs, p.At[0])
		row, _ := slices.BinarySearch(shading.Ys, p.At[second])
		if p.Standing != gibbs.Metastable && p.Standing != gibbs.Unstable && !ranWild(p) {
			shading.Values[row][column], _ = y.of(p)
		}
		if p.Standing == gibbs.Unsettled {
			doubted.Points = append(doubted.Points, figure.Point{X: p.At[0], Y: p.At[second]})
		}
	}
	lines := []figure.Curve{{Label: "the equilibrium jumps", Colour: figure.Black}, {Label: "spinodal: a phase ends", Colour: 1}}
	for _, b := range boundaries {
		line := &lines[0]
		if b.Spinodal {
			line = &lines[1]
		}
		line.Points = append(line.Points, figure.Point{X: b.From[0], Y: b.From[1]}, figure.Point{X: b.To[0], Y: b.To[1]}, figure.Gap)
	}
	title := g.Label
	if boundaries != nil && g.Points[0].Method != gibbs.MeanField {
		title += ", under the mean field's lines"
	}
	return figure.Chart{Title: title, X: axisLabel(axes[0]), Y: axisLabel(axes[1]), Shading: shading, Curves: append(lines, doubted)}
}
