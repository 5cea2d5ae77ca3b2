package gibbs

import (
	"bytes"
	"testing"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/graphio"
)

func TestAnEnsembleKeepsItsOwnCovariates(t *testing.T) {
	covariate := []graphio.Pair{{Source: "1", Target: "2", Value: 1}}
	e := fit(t, Model{
		Vertices: must(graph.Numbered(graph.Undirected, 3)), Formula: `edgecov("x")`, Coef: Values{InOrder: []float64{1}},
		PairCovariates: map[string][]graphio.Pair{"x": covariate},
	})
	covariate[0].Value = 9
	var saved bytes.Buffer
	if err := e.Save(&saved); err != nil {
		t.Fatal(err)
	}
	loaded := must(Load(t.Context(), &saved, Options{}))
	checkNear(t, "ln Z", must(loaded.Solve(t.Context(), Query{})).LogPartition, must(e.Solve(t.Context(), Query{})).LogPartition, 1e-12)
}

func TestWithNetworkRefusesNone(t *testing.T) {
	e := fit(t, TwoStar{J: 0.1}.Model(must(graph.Numbered(graph.Undirected, 3))))
	if _, err := e.WithNetwork(e.Network()); err == nil {
		t.Error("a nil network is accepted")
	}
}
