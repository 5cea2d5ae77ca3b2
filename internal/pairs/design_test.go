package pairs

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/term"
	"github.com/gibbsnet/gibbs/internal/work"
)

// fitDyads fits the 45 dyads of 10 vertices to some numbers of edges and of one-way pairs.
func fitDyads(t *testing.T, edges, asymmetric float64) (*Estimate, error) {
	t.Helper()
	g, err := graph.Numbered(graph.Directed, 10)
	if err != nil {
		t.Fatal(err)
	}
	space := term.Space{Graph: g}
	terms, err := term.Compile("edges + asymmetric", term.Env{Space: space, Modelling: true})
	if err != nil {
		t.Fatal(err)
	}
	return Fit(work.Runner{Context: t.Context()}, space, terms, []float64{edges, asymmetric}, false)
}

// With 5 mutual, 12 one-way and 28 empty dyads, the states' odds are 5 : 6 : 6 : 28.
func TestATermOnTwoChannels(t *testing.T) {
	e, err := fitDyads(t, 22, 12)
	if err != nil {
		t.Fatal(err)
	}
	edges := math.Log(5.0/28) / 2
	for k, want := range []float64{edges, math.Log(6.0/28) - edges} {
		if got := e.Ensemble.Parameters().Limit(k); math.Abs(got-want) > 1e-8 {
			t.Errorf("coefficient %d is %v, not %v", k, got, want)
		}
	}
}

func TestTheLimitsOfATermOnTwoChannels(t *testing.T) {
	if e, err := fitDyads(t, 22, 0); err != nil || !e.Converged || !math.IsInf(e.Ensemble.Parameters().Limit(1), -1) {
		t.Errorf("with no one-way pairs, got %+v, %v", e, err)
	}
	if _, err := fitDyads(t, 50, 46); !errors.Is(err, ErrImpossible) || !strings.Contains(err.Error(), "from 0 to 45") {
		t.Errorf("with too many, got %v", err)
	}
}
