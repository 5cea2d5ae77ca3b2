package report

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/gibbsnet/gibbs"
	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/formula"
	"github.com/gibbsnet/gibbs/internal/words"
)

// Vertices gives a graph's kind and size.
func Vertices(g *graph.Graph) string {
	if g.Kind() == graph.Bipartite {
		return fmt.Sprintf("bipartite, %s + %s vertices", words.Grouped(float64(g.Side1())), words.Grouped(float64(g.Len()-g.Side1())))
	}
	return fmt.Sprintf("%s, %s", g.Kind(), words.Count(g.Len(), "vertex|vertices"))
}

// Distribution names one of those in a test of fit, which otherwise goes by its measure.
func Distribution(name, measure string) string {
	if own, ok := map[string]string{
		"degree": "degrees", "odegree": "out-degrees", "idegree": "in-degrees", "b1degree": "degrees on side 1", "b2degree": "degrees on side 2", "distance": "distances",
		"esp": "shared partners", "b1dsp": "shared partners on side 1", "b2dsp": "shared partners on side 2",
	}[name]; ok {
		return own
	}
	return measure
}

// Strength is |z| for a finding. One with no z is a value that the model never gave.
func Strength(c gibbs.StatisticTest) float64 {
	if math.IsNaN(c.Z) {
		return math.Inf(1)
	}
	return math.Abs(c.Z)
}

// SpreadNote explains [OnlySpread].
const SpreadNote = "The model fixes degrees only on average. Their spread adds 2-stars (pairs of edges that share a vertex) " +
	"to its networks, so a network with exactly these degrees always has somewhat fewer."

// SetByDegrees reports whether a statistic counts 2-stars, under a model that fixes their degrees.
func SetByDegrees(e *gibbs.Ensemble, c gibbs.StatisticTest) bool {
	own, isStar := map[string]string{"kstar2": "degrees", "ostar2": "odegrees", "istar2": "idegrees", "b1star2": "b1degrees", "b2star2": "b2degrees"}[c.Name]
	terms, _ := formula.Parse(e.Formula()) // It has been compiled.
	return isStar && e.Constraint() == "" && slices.ContainsFunc(terms, func(t *formula.Expr) bool { return t.Text == own || t.Text == "degrees" })
}

// OnlySpread reports whether such 2-stars are too few: E[k(k-1)/2] exceeds its value at the mean degree by Var(k)/2.
func OnlySpread(e *gibbs.Ensemble, c gibbs.StatisticTest) bool {
	return c.Verdict == gibbs.Less && SetByDegrees(e, c)
}

// Isolated takes a bit for each vertex up to the last that has an edge.
func Isolated(g *graph.Graph) int {
	var last int32
	for _, e := range g.Edges() {
		last = max(last, e.From, e.To)
	}
	isolated, hasEdge := g.Len(), make([]uint64, last/64+1)
	for _, e := range g.Edges() {
		hasEdge[e.From/64] |= 1 << (e.From % 64)
		hasEdge[e.To/64] |= 1 << (e.To % 64)
	}
	for _, word := range hasEdge {
		isolated -= bits.OnesCount64(word)
	}
	return isolated
}

// WeightReference returns the usual one for a network's weights: geometric if all are whole, and otherwise exponential.
func WeightReference(g *graph.Graph) gibbs.Reference {
	if slices.ContainsFunc(g.Weights(), func(w float64) bool { return w != math.Trunc(w) }) {
		return gibbs.Exponential
	}
	return gibbs.Geometric
}
