package gibbs

import (
	"context"
	"errors"

	"github.com/gibbsnet/gibbs/graph"
)

// Recovery says how much of a network an ensemble gives back. Each number is a share.
type Recovery struct {
	Edges   float64 // of its edges, those that a draw has on average
	Weight  float64 // of its weight, that on those edges
	Top     float64 // of its m edges, those among the m likeliest pairs
	Covered float64 // of its edges, those whose weight is within the interval of [Prediction]
	Chance  float64 // what Edges and Top would be by guessing among the pairs that can have an edge
}

// Recovery holds the observed network against a model of independent pairs, such as a
// reconstruction that was given the hidden network by [Ensemble.WithNetwork].
func (e *Ensemble) Recovery(ctx context.Context, options Options) (*Recovery, error) {
	if err := e.needPairLaws("recover"); err != nil {
		return nil, err
	} else if len(e.network.Edges()) == 0 {
		return nil, errors.New("the network has no edges to recover")
	}
	g, m := e.network, float64(len(e.network.Edges()))
	possible, err := e.independent.Possible(options.runner(ctx))
	if err != nil {
		return nil, err
	}
	r, total, has := &Recovery{Chance: min(1, m/possible)}, 0.0, make(map[graph.Edge]bool, len(g.Edges()))
	for k, law := range e.independent.Laws(g.Edges()) {
		w := g.Weight(k)
		r.Edges, r.Weight, total, has[g.Edges()[k]] = r.Edges+law.Probability/m, r.Weight+law.Probability*w, total+w, true
		low, high := interval(law)
		r.Covered += countOf(w >= low && w <= high) / m
	}
	r.Weight /= total
	likeliest, err := e.independent.TopAbsent(options.runner(ctx), e.Vertices(), len(g.Edges()))
	if err != nil {
		return nil, err
	}
	for _, pair := range likeliest {
		r.Top += countOf(has[pair.Edge]) / m
	}
	return r, nil
}
