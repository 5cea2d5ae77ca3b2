package gibbs

import (
	"context"
	"errors"
	"fmt"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/pairs"
)

// Prediction is what an ensemble says of one pair of vertices.
type Prediction struct {
	Source, Target string
	Probability    float64 // of at least one edge
	Expected       float64 // the mean number of edges
}

// Predict gives the prediction for each pair of ids, source first, in constant time each.
func (e *Ensemble) Predict(ids ...[2]string) ([]Prediction, error) {
	edges := make([]graph.Edge, len(ids))
	for i, pair := range ids {
		var err error
		if edges[i], err = e.findPair(pair[0], pair[1]); err != nil {
			return nil, err
		}
	}
	return e.named(e.engine.Predict(edges)), nil
}

// TopAbsent returns the k likeliest edges that the observed network lacks, likeliest
// first. With no network, every edge counts as absent. It stores no table of pairs.
func (e *Ensemble) TopAbsent(ctx context.Context, k int, options Options) ([]Prediction, error) {
	if k < 1 {
		return nil, errors.New("the number of edges to rank must be at least 1")
	}
	network := e.network
	if network == nil {
		network = e.Vertices()
	}
	top, err := e.engine.TopAbsent(options.runner(ctx), network, k)
	return e.named(top), err
}

// findPair returns the vertices of a pair that can have an edge.
func (e *Ensemble) findPair(source, target string) (graph.Edge, error) {
	g := e.space.Graph
	pair, err := findEnds(g, source, target)
	switch side1 := int32(g.Side1()); {
	case err != nil:
	case pair.From == pair.To:
		err = fmt.Errorf("the pair %q, %q is a loop, which no graph here has; name two different vertices", source, target)
	case side1 > 0 && (pair.From < side1) == (pair.To < side1):
		err = fmt.Errorf("%q and %q are on one side, and can have no edge; name a vertex of each side", source, target)
	}
	return pair, err
}

func (e *Ensemble) named(numbered []pairs.Prediction) []Prediction {
	predictions := make([]Prediction, len(numbered))
	for i, p := range numbered {
		predictions[i] = Prediction{e.space.Graph.ID(int(p.From)), e.space.Graph.ID(int(p.To)), p.Probability, p.Expected}
	}
	return predictions
}
