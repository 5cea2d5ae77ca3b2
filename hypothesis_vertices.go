package gibbs

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/limit"
	"github.com/gibbsnet/gibbs/internal/pairs"
	"github.com/gibbsnet/gibbs/internal/term"
	"github.com/gibbsnet/gibbs/internal/words"
)

// VertexTest holds one statistic of one vertex against the ensemble.
type VertexTest struct {
	Vertex string
	StatisticTest
}

// CurvePoint holds a statistic's mean, over the vertices whose observed degree is in a range, against the ensemble.
type CurvePoint struct {
	From, To, Vertices int
	StatisticTest
}

// VertexTestResult is what [Ensemble.TestVertices] finds. Each list goes statistic by statistic.
type VertexTestResult struct {
	Vertices []VertexTest
	Curves   []CurvePoint
	Draws    int
	Notes    []string
}

// TestVertices compares each vertex with the ensemble: its degree, any strength, its clustering and its
// neighbours' mean degree. The last two ignore direction, and leave out the draws in which they are
// undefined. Degrees and strengths have exact moments where the engine gives them.
func (e *Ensemble) TestVertices(ctx context.Context, query Query) (*VertexTestResult, error) {
	if e.network == nil {
		return nil, errors.New("there is no network to test; give one")
	} else if query.Observe != "" {
		return nil, errors.New("a test of each vertex has its own statistics; leave out --observe")
	}
	run, n := query.runner(ctx), e.network.Len()
	p := newProfile(e.space, e.network)
	if err := cmp.Or(e.needDraws(query), limit.Job(260*float64(n*len(p.locals)), "the results for "+words.Count(n, "vertex|vertices"), "use a smaller network")); err != nil {
		return nil, err
	}
	l, err := e.openLedger(&run, "test of each vertex", query, nil)
	if err != nil {
		return nil, err
	}
	moments := make([]*pairs.Moments, len(p.locals))
	for i, local := range p.locals {
		observed, err := e.observe(local.Term)
		if err != nil {
			return nil, err
		}
		if moments[i], err = e.momentsOnce(run, l, "moments of "+local.Name, observed.terms); err != nil {
			return nil, err
		}
	}
	sums := make([]partialTally, len(p.observed))
	made, err := e.draw(run, query, measurer{values: p.values, cost: p.cost, count: len(sums), footprint: term.Linked, uneven: true, least: 100, most: 1000, ledger: l}, func(d Draw) error {
		for k, x := range d.Values {
			sums[k].add(x, p.observed[k])
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	r := &VertexTestResult{Draws: sums[0].draws, Notes: made.notes}
	if r.Draws == 0 {
		r.Notes = append(r.Notes, "with no draws, only degrees and strengths have a mean, and their p-values are a normal approximation")
	}
	r.Vertices = make([]VertexTest, 0, n*len(p.locals))
	for i, local := range p.locals {
		exact := moments[i]
		for k := range n + len(p.ranges) {
			at := i*(n+len(p.ranges)) + k
			m := sums[at].moments(Statistic{Name: local.Name})
			if k < len(exact.Mean) && !math.IsNaN(exact.Mean[k]) {
				m.Mean, m.Variance, m.Method = exact.Mean[k], exact.Variance[k], Exact
			}
			c := compare(p.observed[at], m)
			if c.useDraws(sums[at].tails, sums[at].draws); k < n {
				r.Vertices = append(r.Vertices, VertexTest{e.network.ID(k), c})
			} else if own := p.ranges[k-n]; !math.IsNaN(c.Observed) {
				r.Curves = append(r.Curves, CurvePoint{own.from, own.to, len(own.vertices), c})
			}
		}
	}
	return r, nil
}

// profile measures, for each statistic in turn, every vertex and then every range of observed degrees.
type profile struct {
	locals   []term.Local
	ranges   []degreeRange
	observed []float64
}

type degreeRange struct {
	from, to int
	vertices []int32
}

// newProfile gives each degree below 10 a range of its own. The rest grow by a fifth.
func newProfile(space term.Space, network *graph.Graph) *profile {
	p := &profile{locals: term.Locals(space)}
	degrees := p.locals[0].Values(&term.View{Graph: network})
	for from := 0; from <= int(slices.Max(degrees)); from = p.ranges[len(p.ranges)-1].to + 1 {
		p.ranges = append(p.ranges, degreeRange{from: from, to: from + max(1, from/5) - 1})
	}
	for v, degree := range degrees {
		at, _ := slices.BinarySearchFunc(p.ranges, int(degree), func(r degreeRange, degree int) int { return r.to - degree })
		p.ranges[at].vertices = append(p.ranges[at].vertices, int32(v))
	}
	p.ranges = slices.DeleteFunc(p.ranges, func(r degreeRange) bool { return r.vertices == nil })
	p.observed = p.values(network)
	return p
}

func (p *profile) values(g *graph.Graph) (values []float64) {
	view := &term.View{Graph: g}
	for _, local := range p.locals {
		own := local.Values(view)
		values = append(values, own...)
		for _, r := range p.ranges {
			var sum, defined float64
			for _, v := range r.vertices {
				if !math.IsNaN(own[v]) {
					sum, defined = sum+own[v], defined+1
				}
			}
			values = append(values, sum/defined)
		}
	}
	return values
}

func (p *profile) cost(g *graph.Graph) float64 {
	return 20*float64(len(p.observed)) + 150*float64(len(g.Edges()))
}

// partialTally is a [tally] of one value, which some draws leave undefined.
type partialTally struct {
	draws         int
	mean, squares float64
	tails
}

func (t *partialTally) add(x, observed float64) {
	if math.IsNaN(x) {
		return
	}
	t.draws++
	change := x - t.mean
	t.mean += change / float64(t.draws)
	t.squares += change * (x - t.mean)
	t.tails.add(x, observed)
}

func (t *partialTally) moments(s Statistic) Moments {
	none := math.NaN()
	if t.draws < 2 {
		return Moments{s, none, none, NotComputed, none, none}
	}
	return Moments{s, t.mean, t.squares / float64(t.draws-1), FromDraws, float64(t.draws), none}
}
