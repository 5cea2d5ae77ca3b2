package gibbs

import (
	"errors"
	"iter"
	"math"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/live"
	"github.com/gibbsnet/gibbs/internal/term"
)

// Term is a family of statistics that a program adds. Once registered, it works in any
// formula on simple graphs. Its methods are called from several goroutines at once.
type Term interface {
	// Names returns a name for each statistic.
	Names() []string
	// Value adds the statistics of a graph to out.
	Value(g *graph.Graph, out []float64)
	// Change adds to out the statistics with the edge from i to j, less those without
	// it, whichever state g is in. Unless the graph is directed, i < j.
	Change(g State, i, j int, out []float64)
}

// State is a graph as a chain has it, which is valid only during a call of Change.
// Unless it is directed, its out- and in-neighbours are the same.
type State struct{ g *live.Graph }

// Vertices returns the vertices and their attributes. The edges are not those of the state.
func (s State) Vertices() *graph.Graph { return s.g.Vertices }

// Size returns the number of edges.
func (s State) Size() int { return s.g.Size() }

// HasEdge reports whether there is an edge from i to j.
func (s State) HasEdge(i, j int) bool { return s.g.Has(int32(i), int32(j)) }

// OutDegree returns the number of edges from a vertex.
func (s State) OutDegree(v int) int { return s.g.Degree(int32(v), live.Out) }

// InDegree returns the number of edges to a vertex.
func (s State) InDegree(v int) int { return s.g.Degree(int32(v), live.In) }

// Out lists the vertices to which one has an edge, in no promised order.
func (s State) Out(v int) iter.Seq[int] { return s.neighbours(v, live.Out) }

// In lists the vertices that have an edge to one.
func (s State) In(v int) iter.Seq[int] { return s.neighbours(v, live.In) }

func (s State) neighbours(v int, way live.Way) iter.Seq[int] {
	return func(yield func(int) bool) {
		links := s.g.Links(int32(v), way)
		s.g.Work += 4 * int64(len(links))
		for _, l := range links {
			if !yield(int(l.Vertex)) {
				return
			}
		}
	}
}

// Register gives a term a name in formulas, for the whole program. Build is given the
// vertices of each model that uses it, and may refuse them. A fit that was saved with
// the term loads only where it is registered. The name hides any built-in term or
// [NamedModel] that has it, so a formula keeps its meaning when gibbs gains one.
func Register(name, summary string, build func(vertices *graph.Graph) (Term, error)) error {
	if build == nil {
		return errors.New("a term needs a function that builds it")
	}
	return term.Register(name, summary, func(g *graph.Graph) (term.Dependent, error) {
		t, err := build(g.WithEdges(nil, nil))
		if err != nil {
			return nil, err
		}
		return adapt(t, g)
	})
}

// CheckTerm holds a term's Change against recounts by its Value, along a random walk
// over the graphs on some vertices. It returns the first difference.
func CheckTerm(t Term, vertices *graph.Graph, seed uint64) error {
	if vertices == nil || vertices.Pairs() == 0 {
		return errors.New("a term is checked on the graphs of some vertices; give at least two")
	}
	adapted, err := adapt(t, vertices)
	if err != nil {
		return err
	}
	return term.Check(adapted, vertices, seed)
}

// custom assumes nothing of a term: no bounds, no reach, and no two vertices alike.
type custom struct {
	Term
	names  []string
	traits term.Traits
}

func adapt(t Term, vertices *graph.Graph) (term.Dependent, error) {
	if t == nil || len(t.Names()) == 0 {
		return nil, errors.New("the term has no statistics; its Names must return at least one")
	}
	c := &custom{t, t.Names(), term.Traits{Reach: term.Unbounded, Keys: [][]float64{make([]float64, vertices.Len())}}}
	for v := range vertices.Len() {
		c.traits.Keys[0][v] = float64(v)
	}
	for range c.names {
		c.traits.Bounds = append(c.traits.Bounds, term.Interval{Lo: math.Inf(-1), Hi: math.Inf(1)})
	}
	return c, nil
}

func (c *custom) Len() int             { return len(c.names) }
func (c *custom) Name(k int) string    { return c.names[k] }
func (c *custom) Meaning(int) string   { return "" }
func (c *custom) Traits() *term.Traits { return &c.traits }

func (c *custom) Value(v *term.View, out []float64) { c.Term.Value(v.Graph, out[:len(c.names)]) }

func (c *custom) Changer(g *live.Graph) term.Change {
	return func(i, j int32, _ bool, out []float64) {
		g.Work += 50
		c.Change(State{g}, int(i), int(j), out)
	}
}
