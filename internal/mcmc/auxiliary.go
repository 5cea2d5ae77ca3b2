package mcmc

import (
	"math"
	"math/rand/v2"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/random"
	"github.com/gibbsnet/gibbs/internal/work"
)

// Auxiliary is a set of chains for the 2-star model with J ≥ 0 that keep only the degrees.
//
// In the Hubbard–Stratonovich form the pairs are independent given one field φ for each
// vertex, and the fields are normal given the degrees. So a step draws the whole graph anew,
// at a few nanoseconds a pair: on dense graphs, about a hundredth of what toggles cost.
type Auxiliary [Chains]struct {
	degrees []int32
	random  *rand.Rand
}

// NewAuxiliary starts every chain at one graph.
func NewAuxiliary(start *graph.Graph, seed uint64) *Auxiliary {
	a := &Auxiliary{}
	for k := range a {
		a[k].degrees, a[k].random = make([]int32, start.Len()), rand.New(rand.NewPCG(work.Stream(seed, 0, k)))
		for _, e := range start.Edges() {
			a[k].degrees[e.From]++
			a[k].degrees[e.To]++
		}
	}
	return a
}

// Run doubles the chains' length until the later half meets a goal's ESS, or its MostWork
// is spent. It watches the edges and the 2-stars.
func (a *Auxiliary) Run(run work.Runner, j, b float64, goal Goal) (*Trace, error) {
	n := float64(len(a[0].degrees))
	stepWork := Chains * (2*n*n + 30*n)
	for steps := max(32, int(goal.ESS/Chains), int(min(goal.LeastWork/stepWork/2, 1000))); ; steps *= 2 {
		t := &Trace{width: 2, rows: make([][]float64, Chains), Steps: 2 * steps, BurnIn: steps}
		err := work.Each(run.Stage(""), Chains, func() any { return nil }, func(_ any, chain int) {
			odds := make([]float64, len(a[chain].degrees))
			for step := 0; step < t.Steps && !run.Expired(); step++ {
				if edges, stars := redraw(a[chain].degrees, odds, j, b, a[chain].random); step >= t.BurnIn {
					t.rows[chain] = append(t.rows[chain], edges, stars)
				}
			}
		}, func(any, int) error { return nil })
		if err != nil || run.Expired() {
			return &Trace{Stop: TimedOut}, err
		}
		t.Watched = []Mixing{t.Diagnose(func(row []float64) float64 { return row[0] }), t.Diagnose(func(row []float64) float64 { return row[1] })}
		t.ESS, t.RHat = min(t.Watched[0].ESS, t.Watched[1].ESS), max(t.Watched[0].RHat, t.Watched[1].RHat)
		if t.ESS >= goal.ESS && t.RHat <= LargestRHat+min(8/goal.ESS, 0.1) {
			return t, nil
		} else if t.Stop = Exhausted; 4*float64(t.Steps)*stepWork > goal.MostWork {
			return t, nil
		}
	}
}

// redraw takes one step. A pair's log-odds are 2J(φ + φ′) + 2B, where φ has the mean
// k/(n − 1) and the variance 1/(2J(n − 1)).
func redraw(degrees []int32, odds []float64, j, b float64, r *rand.Rand) (edges, stars float64) {
	coupling := 2 * j / float64(len(degrees)-1)
	for v, k := range degrees {
		odds[v], degrees[v] = math.Exp(max(-300, min(coupling*float64(k)+math.Sqrt(coupling)*r.NormFloat64()+b, 300))), 0
	}
	pairs := random.Source{A: r.Uint64(), B: r.Uint64(), C: r.Uint64(), D: r.Uint64() | 1}
	for v, own := range odds {
		for w, other := range odds[:v] {
			var edge int32
			if x := own * other; pairs.Uniform()*(1+x) < x {
				edge = 1
			}
			degrees[v] += edge
			degrees[w] += edge
		}
	}
	for _, k := range degrees {
		edges, stars = edges+float64(k)/2, stars+float64(k)*float64(k-1)/2
	}
	return edges, stars
}
