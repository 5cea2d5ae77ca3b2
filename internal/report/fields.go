package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gibbsnet/gibbs"
	"github.com/gibbsnet/gibbs/internal/figure"
	"github.com/gibbsnet/gibbs/internal/words"
	"github.com/gibbsnet/gibbs/theory"
)

// PhysicsNames are the paper's, by reference.
var PhysicsNames = []string{"Fermi", "Bose", "classical"}

// FieldLaws says where a model's fields come from.
func FieldLaws(m theory.FieldModel) string {
	switch {
	case m.Degrees != nil:
		return fmt.Sprintf("those that give the expected degrees %s", m.Degrees)
	case m.Pair != nil:
		return fmt.Sprintf("%s, for each pair", m.Pair)
	case m.In != nil:
		return fmt.Sprintf("%s in and %s out, for each vertex", m.In, m.Out)
	}
	return fmt.Sprintf("%s, for each vertex", m.Vertex)
}

// Directed puts any direction before a noun, as in "in-degree".
func Directed(direction gibbs.Direction, noun string) string {
	return strings.TrimPrefix(string(direction)+"-"+noun, "-")
}

// Counted names what a distribution counts.
func Counted(d theory.DegreeDistribution) string {
	if d.Neighbours {
		return Directed(d.Direction, "neighbours")
	}
	return Directed(d.Direction, "degree")
}

// Bulk returns the range of bins that leaves out less than a small probability at each end.
func Bulk(d theory.DegreeDistribution, rare float64) (first, end int) {
	end = len(d.Probability)
	for lost := d.Probability[0]; lost < rare; lost += d.Probability[first] {
		first++
	}
	for lost := d.Probability[end-1]; lost < rare; lost += d.Probability[end-1] {
		end--
	}
	return first, end
}

// Fields draws the expected degree against the field, from the traces, beside the degree
// distribution. Each direction has a row.
func Fields(m theory.FieldModel, s *theory.FieldSolution, traces []theory.FieldCurve) figure.Figure {
	f := figure.Figure{Title: fmt.Sprintf("Fields: %s; %s", FieldLaws(m), words.Count(m.Vertices, "vertex|vertices"))}
	for i, trace := range traces {
		f.Rows = append(f.Rows, []figure.Panel{expectedDegrees(m, trace, s.Curves[i]), degreeDistribution(m.Reference, s.Distributions[i])})
	}
	return f
}

func expectedDegrees(m theory.FieldModel, trace, listed theory.FieldCurve) figure.Chart {
	chart := figure.Chart{
		Title: "Given the field", X: Directed(trace.Direction, "field"), Y: "expected " + Directed(trace.Direction, "degree"), LogY: true,
	}
	if m.Pair != nil {
		chart.Y = "edges on a pair"
	}
	for r, style := range []figure.Style{figure.Solid, figure.Dashed, figure.Dotted} {
		line := figure.Curve{Label: PhysicsNames[r], Style: style, Colour: r}
		for i, x := range trace.Field {
			line.Points = append(line.Points, figure.Point{X: x, Y: trace.DegreeUnder[r][i]})
		}
		chart.Curves = append(chart.Curves, line)
	}
	marks := figure.Curve{Label: "the listed fields", Style: figure.Dots, Colour: int(m.Reference)}
	for i, x := range listed.Field {
		if listed.Quantile == nil && x >= trace.Field[0] && x <= slices.Max(trace.Field) {
			marks.Points = append(marks.Points, figure.Point{X: x, Y: listed.Degree[i]})
		}
	}
	chart.Curves = append(chart.Curves, marks)
	return chart
}

// degreeDistribution spreads each bin over its degrees, so that a power law keeps its slope.
// A tail that reaches far beyond the median gets log axes.
func degreeDistribution(reference gibbs.Reference, d theory.DegreeDistribution) figure.Chart {
	const mostMarks, rare, longTail = 80, 1e-6, 10
	first, end := Bulk(d, rare)
	median, _ := Bulk(d, 0.49)
	chart := figure.Chart{Title: "Over all fields, " + PhysicsNames[reference], X: Counted(d), Y: "probability"}
	if d.To[end-1] > longTail*(d.From[median]+1) {
		chart.LogX, chart.LogY = true, true
		if d.To[0] == 0 {
			chart.Title += fmt.Sprintf(" (degree 0 has the probability %.3g)", d.Probability[0])
		}
	}
	curve := figure.Curve{Style: figure.Dots, Colour: int(reference)}
	if end-first > mostMarks {
		curve.Style = figure.Solid
	}
	for i := first; i < end; i++ {
		p := d.Probability[i] / (d.To[i] - d.From[i] + 1)
		if chart.LogY && d.Probability[i] < 1e-10 { // It is lost in the error.
			p = 0
		}
		curve.Points = append(curve.Points, figure.Point{X: (d.From[i] + d.To[i]) / 2, Y: p})
	}
	chart.Curves = []figure.Curve{curve}
	return chart
}
