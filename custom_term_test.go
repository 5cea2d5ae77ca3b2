package gibbs

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/gibbsnet/gibbs/graph"
)

// twoStars is kstar(2) as a program would add it. A careless one forgets that the edge may be there.
type twoStars struct{ careless bool }

func (s twoStars) Change(g State, i, j int, out []float64) {
	if out[0] += float64(g.OutDegree(i) + len(slices.Collect(g.In(j)))); g.HasEdge(i, j) && !s.careless {
		out[0] -= 2
	}
}

var errRegistering = Register("myStars", "2-stars", func(*graph.Graph) (Term, error) { return twoStars{}, nil })

func TestATermOfOnesOwn(t *testing.T) {
	g := smallModels()[0].Network
	if err := errors.Join(errRegistering, CheckTerm(twoStars{}, g, 1)); err != nil {
		t.Fatal(err)
	}
	if err := CheckTerm(twoStars{careless: true}, g, 1); err == nil || !strings.Contains(err.Error(), "present") {
		t.Errorf("the careless term gives the error %v", err)
	}
	own, builtIn := fit(t, Model{Network: g, Formula: "edges + myStars"}), fit(t, Model{Network: g, Formula: "edges + kstar(2)"})
	checkNear(t, "coefficient", own.parameters().Coef[1], builtIn.parameters().Coef[1], 1e-9)
	for _, name := range []string{"myStars", "two words", ""} {
		if Register(name, "", func(*graph.Graph) (Term, error) { return twoStars{}, nil }) == nil {
			t.Errorf("the name %q is accepted", name)
		}
	}
}

var errRegisteringAModelsName = Register("CReM", "2-stars", func(*graph.Graph) (Term, error) { return twoStars{}, nil })

func TestATermOfOnesOwnHidesANamedModel(t *testing.T) {
	if errRegisteringAModelsName != nil {
		t.Fatal(errRegisteringAModelsName)
	}
	g := smallModels()[0].Network
	own, builtIn := fit(t, Model{Network: g, Formula: "edges + CReM"}), fit(t, Model{Network: g, Formula: "edges + kstar(2)"})
	checkNear(t, "coefficient", own.parameters().Coef[1], builtIn.parameters().Coef[1], 1e-9)
}

func TestCheckTermNeverPassesUntried(t *testing.T) {
	for _, vertices := range []*graph.Graph{must(graph.Numbered(graph.Undirected, 1)), must(graph.Numbered(graph.Bipartite, 2, 5000)), must(graph.Numbered(graph.Bipartite, 5000, 2))} {
		if CheckTerm(twoStars{careless: true}, vertices, 1) == nil {
			t.Errorf("the careless term passes on %d vertices", vertices.Len())
		}
	}
}
