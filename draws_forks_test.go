package gibbs

import (
	"math"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/gibbsnet/gibbs/graph"
)

func closureOnSix(t *testing.T, method Method) *Ensemble {
	return fit(t, Model{Vertices: must(graph.Numbered(graph.Undirected, 6)), Formula: "edges + triangle", Coef: Values{InOrder: []float64{-1, 0.7}}, Method: method})
}

// Forks that remembered their origins, or shared a stream, would put the means further from the exact ones than their errors say.
func TestForksHaveTheErrorThatTheyReport(t *testing.T) {
	query := Query{Observe: "triangle", Draws: 1500}
	exact := must(closureOnSix(t, Exact).Solve(t.Context(), Query{})).Statistics[1]
	e, seeds, squares := closureOnSix(t, MCMC), 20**effort, 0.0
	for seed := range seeds {
		query.Seed = uint64(seed)
		m := must(e.Sample(t.Context(), query, nil)).Statistics[0]
		squares += (m.Mean - exact.Mean) * (m.Mean - exact.Mean) / (exact.Variance / m.ESS)
		checkNear(t, "the effective share of the draws", m.ESS/float64(query.Draws), 0.85, 0.25)
	}
	t.Log("the mean of z² is", squares/float64(seeds))
	checkNear(t, "the mean of z²", squares/float64(seeds), 1, 3*math.Sqrt(2/float64(seeds)))
}

func TestForkedDrawsDependOnlyOnTheirNumbers(t *testing.T) {
	e := closureOnSix(t, MCMC)
	draws := func(n, threads int) (all [][]graph.Edge) {
		must(e.Sample(t.Context(), Query{Options: Options{Threads: threads}, Draws: n, Seed: 1}, func(d Draw) error {
			if all = append(all, d.Graph.Edges()); d.Number != len(all) {
				t.Errorf("draw %d came as number %d", d.Number, len(all))
			}
			return nil
		}))
		return all
	}
	if few, many := draws(75, 1), draws(200, 7); len(many) != 200 || !reflect.DeepEqual(few, many[:75]) {
		t.Error("the draws depend on how many there are, or on the threads")
	}
}

func TestCheckpointReplaysOnlyItsOwnJob(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run")
	sample := func(model Model) (s *SampleResult, recalled int, err error) {
		c := must(OpenCheckpoint(path, true))
		defer c.Close()
		s, err = fit(t, model).Sample(t.Context(), Query{Options: Options{Checkpoint: c}, Observe: "triangle", Draws: 500}, func(d Draw) error {
			if d.Graph == nil {
				recalled++
			}
			return nil
		})
		return s, recalled, err
	}
	own := Model{Network: example("karate"), Formula: "degrees"}
	first, _, _ := sample(own)
	if again, recalled, err := sample(own); err != nil || recalled < 400 || again.Statistics[0].Mean != first.Statistics[0].Mean {
		t.Errorf("%d draws were recalled, for %v in place of %v: %v", recalled, again, first, err)
	}
	for named, other := range map[string]Model{"data": {Network: example("lesmis"), Formula: "degrees"}, "model": {Network: own.Network, Formula: "edges"}} {
		if _, _, err := sample(other); err == nil || !strings.Contains(err.Error(), named) {
			t.Errorf("other %s gives %v", named, err)
		}
	}
}
