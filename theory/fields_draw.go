package theory

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/gibbsnet/gibbs"
	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/graphio"
	"github.com/gibbsnet/gibbs/internal/limit"
	"github.com/gibbsnet/gibbs/internal/words"
	"github.com/gibbsnet/gibbs/internal/work"
)

// The limits of a draw. Each keeps it to a few gigabytes.
const (
	mostDrawnVertices   = 2e7
	mostDrawnEdges      = 2e8
	mostDrawnPairFields = 2e6
)

// FieldDraw is one network, with the fields that were drawn for it.
type FieldDraw struct {
	Number int // from 1
	// Graph has the vertices 1 to n. Under a reference with counts, those are its weights.
	Graph *graph.Graph
	// Fields has each vertex's field; or in a directed network, In and Out have its two.
	Fields, In, Out []float64
	// Pairs has each pair's field. It is nil beyond 2,000,000 pairs, where a simple graph
	// is drawn from the Bernoulli graph that their average is.
	Pairs []graphio.Pair
}

// Sample makes query.Draws exact draws, or one if that is 0, and gives each to visit. Each
// has new fields, and depends only on the seed and its number. With vertex fields it costs
// O(n + m). Draws too large for memory are refused before the first. It refuses Observe,
// Deadline and Checkpoint.
func (e *FieldEnsemble) Sample(ctx context.Context, query gibbs.Query, visit func(FieldDraw) error) error {
	if query.Draws < 0 || query.Observe != "" || !query.Deadline.IsZero() || query.Checkpoint != nil {
		return errors.New("a sample of fields takes a number of draws that is not negative, and no Observe, Deadline or Checkpoint")
	}
	if visit == nil {
		return errors.New("a sample of fields has no result but its draws; give a function to visit them")
	}
	if err := e.checkDrawSize(); err != nil {
		return err
	}
	kind := graph.Undirected
	if e.model.Directed {
		kind = graph.Directed
	}
	vertices, err := graph.Numbered(kind, e.model.Vertices)
	if err != nil {
		return err
	}
	drawFields, draws := e.vertexFields(), max(query.Draws, 1)
	if e.model.Pair != nil {
		drawFields = e.pairFields()
	}
	quiet := gibbs.Options{Threads: query.Threads}
	for number := 1; number <= draws; number++ {
		if query.Progress != nil {
			query.Progress("drawing", number-1, draws)
		}
		random := rand.New(rand.NewPCG(work.Stream(query.Seed, number, 0)))
		d, model := FieldDraw{Number: number}, gibbs.Model{Vertices: vertices, Reference: e.model.Reference}
		drawFields(random, &d, &model)
		given, err := gibbs.Fit(ctx, model, quiet)
		if err == nil {
			_, err = given.Sample(ctx, gibbs.Query{Options: quiet, Draws: 1, Seed: random.Uint64()}, func(network gibbs.Draw) error {
				d.Graph = network.Graph
				return nil
			})
		}
		if err != nil {
			return fmt.Errorf("with the fields of draw %d: %w", number, err)
		}
		if err := visit(d); err != nil {
			return err
		}
	}
	return nil
}

func (e *FieldEnsemble) checkDrawSize() error {
	const remedy = "use fewer vertices, or draw nothing: the averages are found at any size"
	switch edges := e.pairs() * e.average.Occupied; {
	case e.model.Vertices > mostDrawnVertices:
		return fmt.Errorf("a draw of %s would not fit in memory, and the limit is %s; %s",
			words.Count(e.model.Vertices, "vertex|vertices"), words.Grouped(mostDrawnVertices), remedy)
	case edges > mostDrawnEdges:
		return fmt.Errorf("a draw would have about %s, too many to hold, and the limit is %s; raise the fields, %s",
			words.Count(edges, "edge"), words.Grouped(mostDrawnEdges), remedy)
	case e.model.Pair != nil && e.model.Reference != gibbs.Bernoulli && e.pairs() > mostDrawnPairFields:
		return fmt.Errorf("a draw of counts needs a field for each of %s, and the limit is %s; %s",
			words.Count(e.pairs(), "pair"), words.Grouped(mostDrawnPairFields), remedy)
	case e.model.Pair != nil && e.pairs() > mostDrawnPairFields:
		return nil
	case e.model.Pair != nil:
		return limit.Job(250*e.pairs(), "the fields of "+words.Count(e.pairs(), "pair"), remedy)
	}
	return limit.Job(250*float64(e.model.Vertices), "the fields of "+words.Count(e.model.Vertices, "vertex|vertices"), remedy)
}

// fieldSource draws the fields into d, and completes the model that has them.
type fieldSource func(random *rand.Rand, d *FieldDraw, model *gibbs.Model)

func (e *FieldEnsemble) vertexFields() fieldSource {
	both, outAlone := e.ends.Own.Sampler(), e.ends.Other.Sampler()
	return func(random *rand.Rand, d *FieldDraw, model *gibbs.Model) {
		n := e.model.Vertices
		drawn := make([]float64, 2*n) // out and then in, as the term orders its coefficients
		for v := range n {
			if drawn[n+v], drawn[v] = both(random); e.model.Out != nil {
				drawn[v], _ = outAlone(random)
			}
		}
		if e.model.Directed {
			d.Out, d.In = drawn[:n:n], drawn[n:]
		} else {
			drawn = drawn[:n:n]
			d.Fields = drawn
		}
		if model.Formula = "strengths"; e.model.Reference == gibbs.Bernoulli {
			model.Formula = "degrees"
		}
		model.Coef.InOrder = floats.ScaleTo(make([]float64, len(drawn)), -1, drawn)
	}
}

func (e *FieldEnsemble) pairFields() fieldSource {
	one := e.ends.Other.Sampler()
	return func(random *rand.Rand, d *FieldDraw, model *gibbs.Model) {
		if p := e.average.Occupied; e.pairs() > mostDrawnPairFields {
			model.Formula, model.Coef.InOrder = "edges", []float64{math.Log(p / (1 - p))}
			return
		}
		ids := make([]string, e.model.Vertices)
		for v := range ids {
			ids[v] = model.Vertices.ID(v)
		}
		for i, source := range ids {
			for j, target := range ids {
				if i < j || (i > j && e.model.Directed) {
					x, _ := one(random)
					d.Pairs = append(d.Pairs, graphio.Pair{Source: source, Target: target, Value: x})
				}
			}
		}
		model.Formula, model.Coef.InOrder = `edgecov("theta")`, []float64{-1}
		model.PairCovariates = map[string][]graphio.Pair{"theta": d.Pairs}
	}
}
