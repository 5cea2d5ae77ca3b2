package pairs

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/term"
	"github.com/gibbsnet/gibbs/internal/work"
)

// eachWeighted checks models of weights with random fields, most of them near each other and a few far out.
// Some vertices can have no edge, some are alike, and one would be infinitely heavy with itself.
func eachWeighted(t *testing.T, check func(*testing.T, *Ensemble)) {
	for _, c := range []struct {
		kind      graph.Kind
		reference term.Reference
		formula   string
		sizes     []int
	}{
		{graph.Undirected, term.Geometric, "degrees + strengths", []int{3500}},
		{graph.Directed, term.Geometric, "degrees + strengths", []int{2600}},
		{graph.Bipartite, term.Geometric, "degrees + strengths", []int{2400, 2500}},
		{graph.Directed, term.Geometric, "strengths", []int{2600}},
		{graph.Directed, term.Exponential, "degrees + strengths", []int{2600}},
		{graph.Undirected, term.Exponential, "strengths", []int{1600}},
	} {
		t.Run(c.kind.String()+" "+c.formula, func(t *testing.T) {
			space := term.Space{Graph: must(graph.Numbered(c.kind, c.sizes...)), Reference: c.reference, DecidesEdges: c.formula != "strengths"}
			terms := must(term.Compile(c.formula, term.Env{Space: space, Modelling: true}))
			r, coef := rand.New(rand.NewPCG(1, 2)), make([]float64, terms.Len())
			spread := func(k int, radius float64) float64 {
				if k%50 == 0 {
					radius *= 3
				}
				return radius * (2*r.Float64() - 1)
			}
			strengths := terms[len(terms)-1].Slice(coef)
			for k := range strengths {
				if strengths[k] = -0.05 * math.Exp(spread(k, 0.9)); space.DecidesEdges {
					coef[k] = -3 + spread(k, 1.5)
				}
			}
			if c.kind != graph.Bipartite {
				for first := 0; first < len(coef); first += c.sizes[0] {
					coef[first+11] = coef[first+10]
				}
				for first := 0; first < len(strengths); first += c.sizes[0] {
					strengths[first+5] = 0.001
				}
			}
			if space.DecidesEdges {
				coef[7] = math.Inf(-1)
			}
			check(t, New(space, terms, Parameters{Coef: coef}))
		})
	}
}

func checkClose(t *testing.T, what string, got, want, units []float64, tolerance float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance*math.Abs(units[i])) {
			t.Fatalf("%s %d is %v, not %v", what, i, got[i], want[i])
		}
	}
}

func TestMeshesGiveTheSumsOverAllPairs(t *testing.T) {
	eachWeighted(t, func(t *testing.T, e *Ensemble) {
		run := work.Runner{Context: t.Context()}
		got := must(e.evaluate(run, e.at, request{}))
		if got.meshed == nil {
			t.Fatal("no mesh was used")
		}
		// A term with the coefficient 0 changes no pair, and has every one of them visited.
		wider := e.terms.Append(must(term.Compile("sum", term.Env{Space: e.Space, Modelling: true}))...)
		d, at := e.Parameters().over(e.Space, wider, false, false)
		want := must(d.evaluate(run, at, request{}))
		if want.meshed != nil {
			t.Fatal("the check used a mesh too")
		}
		checkClose(t, "ln Z", []float64{got.logZ}, []float64{want.logZ}, []float64{want.logZ}, 1e-13)
		checkClose(t, "mean", got.mean, want.mean[:e.fields], want.mean, 1e-13)
		checkClose(t, "covariance", got.own, want.own, want.own, 2e-13)
		u := make([]float64, d.params())
		for p := range e.fields {
			u[p] = float64(1 + p%7)
		}
		product := must(want.times(run, u))[:e.fields]
		checkClose(t, "product", must(got.times(run, u[:e.fields])), product, product, 2e-13)

		if e.Reference == term.Exponential {
			want := []float64{must((&Ensemble{design: d, at: at}).meanLogSizes(run))}
			checkClose(t, "the weights' part of ln Z", []float64{must(e.meanLogSizes(run))}, want, want, 1e-13)
		}

		run.Threads = 3
		if again := must(e.evaluate(run, e.at, request{})); !slices.Equal(again.mean, got.mean) {
			t.Error("the sums depend on the threads")
		}
	})
}

func TestAFitOverMeshesFindsTheFields(t *testing.T) {
	eachWeighted(t, func(t *testing.T, e *Ensemble) {
		run := work.Runner{Context: t.Context()}
		fit := must(Fit(run, e.Space, e.terms, must(e.Totals(run, nil)).Mean, true))
		if !fit.Converged {
			t.Fatalf("got %+v", fit)
		}
		var asked []graph.Edge
		for v := range int32(100) {
			asked = append(asked, graph.Edge{From: v, To: int32(e.Graph.Len()) - 1 - v})
		}
		var got, want []float64
		for k, p := range e.Predict(asked) {
			got, want = append(got, fit.Ensemble.Predict(asked[k : k+1])[0].Expected), append(want, p.Expected)
		}
		checkClose(t, "the mean weight of pair", got, want, want, 1e-9)
	})
}

// Some of so many vertices always need a rate near 0. Steps that were shortened for their sake would number dozens.
func TestAFewHeavyVerticesDoNotHoldUpTheRest(t *testing.T) {
	const n = 3000
	r, vertices := rand.New(rand.NewPCG(1, 2)), must(graph.Numbered(graph.Undirected, n))
	var edges []graph.Edge
	var weights []float64
	for v := int32(1); v < n; v++ {
		for earlier := range v {
			if r.Float64()*math.Sqrt(float64(v*(earlier+1))) < 2 {
				edges, weights = append(edges, graph.Edge{From: earlier, To: v}), append(weights, math.Exp(1.5*r.NormFloat64()))
			}
		}
	}
	space := term.Space{Graph: vertices.WithEdges(edges, weights), Reference: term.Exponential, DecidesEdges: true}
	terms := must(term.Compile("degrees + strengths", term.Env{Space: space, Modelling: true}))
	fit := must(Fit(work.Runner{Context: t.Context()}, space, terms, terms.Values(space.Graph), true))
	if !fit.Converged || fit.Steps > 20 {
		t.Errorf("got %+v", fit)
	}
}
