package gibbs

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/term"
	"github.com/gibbsnet/gibbs/internal/work"
)

// Query says what to find out about an ensemble.
type Query struct {
	Options
	// Observe is a formula of the statistics to look at.
	Observe string
	// Draws is the number of networks to draw. With 0 it is as many as a few seconds
	// allow, from 20 to 10,000, reckoned from the sizes and not from the clock.
	Draws int
	Seed  uint64
}

// NoDraws is the value of [Query.Draws] that asks for exact results only.
const NoDraws = -1

// Draw is one network from an ensemble.
type Draw struct {
	Number int // from 1
	Graph  *graph.Graph
	Values []float64 // the observed statistics
}

// Moments are a statistic's mean and variance in an ensemble.
type Moments struct {
	Statistic
	Mean, Variance float64
	Method         Method
}

// Sample sums up a run of draws.
type Sample struct {
	Draws      int
	Statistics []Moments
	Notes      []string
}

// Sample makes exact, independent draws in O(n + m) each, and measures any observed
// statistics on them. It gives each draw, in order, to visit, which may be nil. A
// draw depends only on the seed and its number.
func (e *Ensemble) Sample(ctx context.Context, query Query, visit func(Draw) error) (*Sample, error) {
	if query.Draws < 0 {
		return nil, errors.New("a sample needs at least one draw")
	}
	observed, err := e.observe(query.Observe)
	if err != nil {
		return nil, err
	}
	tally := newTally(observed.terms.Len(), false)
	err = e.draw(query.runner(ctx), query, observed.terms, visit != nil, func(d Draw) error {
		if tally.add(d.Values); visit != nil {
			return visit(d)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	s := &Sample{Draws: tally.draws, Notes: observed.notes}
	for k := range observed.terms.Len() {
		s.Statistics = append(s.Statistics, Moments{statistic(observed.terms, k), tally.mean[k], tally.covariance(k, k), FromDraws})
	}
	return s, nil
}

// observe compiles a formula, which may be empty, against the ensemble's graphs.
func (e *Ensemble) observe(formula string) (compiled, error) {
	if formula == "" {
		return compiled{}, nil
	}
	return compile(formula, term.Env{Space: e.space}, e.covariates, readPairValues)
}

// draw runs the query's draws in parallel, and visits them in order.
func (e *Ensemble) draw(run work.Runner, query Query, terms term.List, keepGraphs bool, visit func(Draw) error) error {
	if query.Draws < NoDraws {
		return fmt.Errorf("cannot make %d draws", query.Draws)
	}
	if query.Draws == NoDraws {
		return nil
	}
	candidates, err := e.engine.ExpectedCandidates(run)
	if err != nil {
		return err
	}
	draws := query.Draws
	if draws == 0 {
		if draws, err = e.affordableDraws(run, terms, candidates); err != nil {
			return err
		}
	}
	// Small draws go in batches, so that the threads seldom wait for their turn.
	batch := int(max(1, min(64, 50_000/(1+candidates+float64(terms.Len())))))
	batches, inner := (draws+batch-1)/batch, run.Serial()
	if batches == 1 {
		inner.Threads = run.Threads
	}
	type result struct {
		draws []Draw
		err   error
	}
	return work.Each(run.Stage("drawing"), batches, func() *result { return &result{} },
		func(r *result, task int) {
			for number := task*batch + 1; number <= min(draws, (task+1)*batch) && r.err == nil; number++ {
				d := Draw{Number: number}
				if d.Graph, r.err = e.engine.Draw(inner, query.Seed, number); r.err == nil {
					if d.Values = terms.Values(d.Graph); !keepGraphs {
						d.Graph = nil
					}
					r.draws = append(r.draws, d)
				}
			}
		},
		func(r *result, _ int) error {
			for i := 0; i < len(r.draws) && r.err == nil; i++ {
				r.err = visit(r.draws[i])
			}
			r.draws = nil
			return r.err
		})
}

func (e *Ensemble) affordableDraws(run work.Runner, terms term.List, candidates float64) (int, error) {
	const budget = 5e9 // nanoseconds of one processor
	typical, err := e.engine.Draw(run, 0, 0)
	if err != nil {
		return 0, err
	}
	perCandidate := 20.0
	if e.space.Counts() || e.terms.Uses(term.Mutual) {
		perCandidate = 120
	}
	affordable := budget / (perCandidate*candidates + terms.Cost(typical))
	round := []int{20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000}
	return round[max(0, len(slices.DeleteFunc(slices.Clone(round), func(n int) bool { return float64(n) > affordable }))-1)], nil
}

// tally keeps running means and covariances, by Welford's method.
type tally struct {
	draws         int
	mean, squares []float64
	products      [][]float64 // the lower triangle, if wanted
}

func newTally(size int, joint bool) *tally {
	t := &tally{mean: make([]float64, size), squares: make([]float64, size)}
	for k := 0; joint && k < size; k++ {
		t.products = append(t.products, make([]float64, k))
	}
	return t
}

func (t *tally) add(values []float64) {
	t.draws++
	for k, x := range values {
		change := x - t.mean[k]
		t.mean[k] += change / float64(t.draws)
		t.squares[k] += change * (x - t.mean[k])
		for l := 0; t.products != nil && l < k; l++ {
			t.products[k][l] += change * (values[l] - t.mean[l])
		}
	}
}

func (t *tally) covariance(k, l int) float64 {
	switch {
	case t.draws < 2:
		return math.NaN()
	case k == l:
		return t.squares[k] / float64(t.draws-1)
	}
	return t.products[max(k, l)][min(k, l)] / float64(t.draws-1)
}
