package gibbs

import (
	"cmp"
	"context"
	"errors"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/pairs"
	"github.com/gibbsnet/gibbs/internal/term"
	"github.com/gibbsnet/gibbs/internal/work"
)

// TestResult is what [Ensemble.Test] finds.
type TestResult struct {
	Statistics []StatisticTest
	Draws      int
	// Drawn has, if the query keeps them, each statistic's value in every draw.
	Drawn [][]float64
	Notes []string
}

// Test compares the observed network with the ensemble. With no formula to observe,
// it chooses one for the kind of network.
//
// For independent pairs, means and standard deviations are exact for linear statistics,
// 2-stars, triangles, mutual pairs and triads; with a fixed total, for linear ones; by
// enumeration, for all; and otherwise they come from draws. P-values come from the
// draws, or with [NoDraws] from the normal approximation.
func (e *Ensemble) Test(ctx context.Context, query Query) (*TestResult, error) {
	if e.network == nil {
		return nil, errors.New("there is no network to test; give one, or use solve or sample to see what the ensemble predicts")
	}
	run := query.runner(ctx)
	observed, err := e.observeOrUsual(query)
	if err = cmp.Or(err, e.needDraws(query), checkValues(observed.terms.Footprint(), e.network)); err != nil {
		return nil, err
	}
	terms := observed.terms
	values, err := valuesInTime(run, terms, e.network)
	if err != nil {
		return nil, err
	}
	m := measuring(terms, false)
	if m.ledger, err = e.openLedger(&run, "test", query, observed.covariates); err != nil {
		return nil, err
	}
	exact, err := e.momentsOnce(run, m.ledger, "moments", terms)
	if err != nil {
		return nil, err
	}
	tally, counts := newTally(len(values), false), make([]tails, len(values))
	var drawn [][]float64
	if query.KeepValues {
		if drawn, err = make([][]float64, len(values)), checkKept(query, len(values)); err != nil {
			return nil, err
		}
	}
	made, err := e.draw(run, query, m, func(d Draw) error {
		tally.add(d.Values)
		for k, x := range d.Values {
			if counts[k].add(x, values[k]); drawn != nil {
				drawn[k] = append(drawn[k], x)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	moments, notes := combine(terms, exact, tally, made)
	result := &TestResult{Draws: tally.draws, Drawn: drawn, Notes: append(observed.notes, notes...)}
	for k, m := range moments {
		c := compare(values[k], m)
		c.useDraws(counts[k], tally.draws)
		result.Statistics = append(result.Statistics, c)
	}
	if tally.draws == 0 {
		result.Notes = append(result.Notes, "with no draws, the p-values are a normal approximation, which is rough for small counts and far into the tails")
	}
	return result, nil
}

// momentsOnce is [Ensemble.moments] as a task of one shard. The others get nil.
func (e *Ensemble) momentsOnce(run work.Runner, l ledger, name string, terms term.List) (*pairs.Moments, error) {
	if !l.share.Has(0, 1) {
		return nil, nil
	}
	return once(l, run, name, func() (*pairs.Moments, error) { return e.moments(run, terms, false) })
}

func (e *Ensemble) observeOrUsual(query Query) (compiled, error) {
	if query.Observe != "" {
		return e.observe(query.Observe)
	}
	formula := usualStatistics(e.space.Graph.Kind(), query.Draws == NoDraws)
	if !e.terms.Uses(term.Occupied) && !e.constraint.FixesEdges {
		formula = "edges + " + formula
	}
	if kind := e.space.Graph.Kind(); e.space.Counts() && query.Draws != NoDraws {
		formula += " + " + map[graph.Kind]string{graph.Undirected: "weightedclustering + ", graph.Directed: "weightedclustering + weightedreciprocity + "}[kind] + "neighbourstrength"
	}
	return e.observe(formula)
}
