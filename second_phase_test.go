package gibbs

import (
	"strings"
	"testing"

	"github.com/gibbsnet/gibbs/graph"
)

// At J = 1.5 the 2-star model has two phases for B within 0.2 of −1.5, and the dense one wins above −1.5.
func TestDrawsWarnOfASecondPhase(t *testing.T) {
	for _, c := range []struct {
		vertices int
		b        float64
		want     string
	}{
		{60, -1.55, "second phase, at density 0.91"},
		{60, -1.55, "which does not outweigh"},
		{60, -1.45, "that is only metastable"},
		{14, -1.5, "a mixture of those at density"},
		{60, -2, ""},
	} {
		e := fit(t, TwoStar{J: 1.5, B: c.b}.Model(must(graph.Numbered(graph.Undirected, c.vertices))))
		notes := strings.Join(must(e.Sample(t.Context(), Query{Observe: "edges", Draws: 20, Seed: 1}, func(Draw) error { return nil })).Notes, "; ")
		if !strings.Contains(notes, c.want) || strings.Contains(notes, "by mean field") != (c.want != "") {
			t.Errorf("B = %v on %d vertices has the notes %q, want %q", c.b, c.vertices, notes, c.want)
		}
	}
}

func TestASeriesWarnsThatItsPhaseIsOutweighed(t *testing.T) {
	e := fit(t, TwoStar{J: 2, B: -1.9}.Model(must(graph.Numbered(graph.Undirected, 100))))
	if notes := must(e.SolveSeries(t.Context(), Query{}, 4)).Notes; !hasNote(notes, "only metastable") {
		t.Errorf("the notes are %q", notes)
	}
	points := sweep(t, e, Sweep{Axes: []Axis{along("B", -2.8, -1, 3)}, Methods: []Method{Series}, Orders: []int{1, 4}}).Points
	for k, want := range []Standing{Equilibrium, Metastable, Unsettled} {
		if points[2*k].Standing != want {
			t.Errorf("at %v the series is %s, want %s", points[2*k].At, points[2*k].Standing, want)
		}
	}
}
