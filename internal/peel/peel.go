// Package peel sums exactly over the undirected simple graphs on n vertices whose weight is
// Π exp(w[kᵢ]), for any table w of log-weights by degree. The 2-star model is one.
//
// It removes the vertices one at a time, and settles each one's edges as it goes. The
// weight of what is left depends only on how many of the remaining vertices have 0, 1, 2, …
// edges to removed ones. There are 2ⁿ such states, in place of 2^(n(n−1)/2) graphs.
//
// All vertices are alike, so the law of two degrees gives the mean and covariance of all
// statistics Σ f(kᵢ). One pass therefore serves any number of them.
package peel

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gibbsnet/gibbs/internal/work"
)

// MostVertices keeps a pass to some seconds, and a [Sampler] under a gigabyte. Each
// vertex doubles both.
const MostVertices = 25

// errNoGraph is for log-weights of −Inf that rule out every graph.
var errNoGraph = errors.New("no graph has only the degrees that are allowed; allow more")

// Exists reports whether any graph has a weight. The degrees add up to an even number,
// and there is a regular graph of each degree for which they do.
func Exists(logWeights []float64) bool {
	for degree, w := range logWeights {
		if !math.IsInf(w, -1) && len(logWeights)*degree%2 == 0 {
			return true
		}
	}
	return false
}

// Solution is a model, summed. It is safe for concurrent use.
type Solution struct {
	LogZ, Entropy float64
	// Degree is the law of one vertex's degree, and Pair the joint law of two vertices'.
	Degree []float64
	Pair   [][]float64

	weights []weight
}

// Solve sums over all graphs. There is a log-weight for each degree from 0 to n−1, and
// it may be −Inf.
func Solve(run work.Runner, logWeights []float64) (*Solution, error) {
	m, err := newModel(run, logWeights, 2)
	if err != nil {
		return nil, err
	}
	total := m.layers[0][0]
	s := &Solution{Pair: m.pairLaw(), weights: m.weights}
	rest := math.Log(total.factor) + float64(total.exponent)
	s.LogZ, s.Entropy = rest+float64(m.n)*m.shift, rest
	for degree, row := range s.Pair {
		p := floats.Sum(row)
		if s.Degree = append(s.Degree, p); p > 0 {
			s.Entropy -= float64(m.n) * p * (logWeights[degree] - m.shift)
		}
	}
	s.Entropy = max(s.Entropy, 0)
	return s, nil
}

// model holds the weights by degree, each divided by exp(shift), and the first layers of sums.
type model struct {
	n       int
	shift   float64
	weights []weight
	layers  [][]weight
}

// newModel keeps the layers of up to some removed vertices.
func newModel(run work.Runner, logWeights []float64, kept int) (m *model, err error) {
	m = &model{n: len(logWeights)}
	switch {
	case m.n < 2 || m.n > MostVertices:
		return nil, fmt.Errorf("an exact sum over degrees is possible for 2 to %d vertices, and here are %d", MostVertices, m.n)
	case slices.ContainsFunc(logWeights, func(w float64) bool { return !(w < math.Inf(1)) }):
		return nil, errTooLarge
	case !Exists(logWeights):
		return nil, errNoGraph
	}
	m.shift = math.Floor(slices.Max(logWeights))
	for _, w := range logWeights {
		m.weights = append(m.weights, newWeight(w, m.shift))
	}
	if m.layers, err = sumLayers(run, weightArithmetic, m.weights, kept); err != nil {
		return nil, err
	}
	if m.layers[0][0].exponent <= leastExponent {
		return nil, errTooLarge
	}
	return m, nil
}

var errTooLarge = errors.New("the coefficients are too large to tell the likeliest graphs apart; rescale them")

// pairLaw removes two vertices in every way.
func (m *model) pairLaw() [][]float64 {
	law := make([][]float64, m.n)
	for first := range law {
		law[first] = make([]float64, m.n)
		for joined := max(0, first-(m.n-2)); joined <= min(1, first); joined++ {
			others := []int{m.n - 2 - (first - joined), first - joined}
			for s := range joinings(others, 0, m.n-2) {
				second := joined + s.edges
				w := m.weights[first].times(m.weights[second]).times(m.layers[2][s.rank])
				law[first][second] += float64(choose[m.n-2][others[1]]) * s.ways * w.shareOf(m.layers[0][0])
			}
		}
	}
	return law
}
