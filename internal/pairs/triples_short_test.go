package pairs

import (
	"math/rand/v2"
	"testing"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/term"
	"github.com/gibbsnet/gibbs/internal/work"
)

func TestShortRowsGiveTheMomentsOfWholeOnes(t *testing.T) {
	const n = fewestToShorten + 20
	for _, c := range []struct {
		name            string
		kind            graph.Kind
		model, observed string
		change          func(coef []float64)
	}{
		{"undirected", graph.Undirected, "degrees", "triangle", func([]float64) {}},
		{"directed", graph.Directed, "degrees", "triadcensus", func([]float64) {}},
		{"mutual", graph.Directed, "degrees + mutual", "triadcensus", func(coef []float64) { coef[2*n] = 2 }},
		{"senders and receivers", graph.Directed, "degrees", "triadcensus", func(coef []float64) {
			for v := range n {
				coef[v+v%2*n] = closed
			}
		}},
	} {
		t.Run(c.name, func(t *testing.T) {
			run, space := work.Runner{Context: t.Context()}, term.Space{Graph: must(graph.Numbered(c.kind, n))}
			terms := must(term.Compile(c.model, term.Env{Space: space, Modelling: true}))
			r, coef := rand.New(rand.NewPCG(1, 2)), make([]float64, terms.Len())
			for k := range coef {
				coef[k] = -3 + 0.5*r.ExpFloat64()
			}
			c.change(coef)
			e, observed := New(space, terms, Parameters{Coef: coef}), must(term.Compile(c.observed, term.Env{Space: space}))
			y := observed[0].Term.(term.Triadic).Polynomial(observed.Len() / 2)
			triples := e.triplesOf(y)
			if err := triples.sum(run); err != nil || triples.short == nil {
				t.Fatalf("the rows were not shortened: %v", err)
			}
			got := must(e.Moments(run, observed, false))
			// A direction of 0 changes no pair, and has the whole rows multiplied.
			whole := New(space, terms, Parameters{Coef: coef, Directions: [][]float64{make([]float64, len(coef))}})
			want := must(whole.Moments(run, observed, false))
			checkClose(t, "mean", got.Mean, want.Mean, want.Mean, 1e-12)
			checkClose(t, "variance", got.Variance, want.Variance, want.Variance, 1e-12)
			if c.kind == graph.Undirected {
				got := must(e.Responses(run, y, 2))
				for order, want := range must(whole.Responses(run, y, 2)) {
					checkClose(t, "response", got[order], want, want, 1e-12)
				}
			}
		})
	}
}
