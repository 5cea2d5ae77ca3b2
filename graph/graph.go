// Package graph stores networks: vertices with ids and attributes, and edges
// with optional weights.
//
// A [Graph] never changes, and is safe for concurrent use. Make one with a
// [Builder], [Numbered] or [FromGonum], or read one with package graphio. Slices
// that a graph returns are its own, and must not be modified.
package graph

import (
	"fmt"
	"math"
	"strconv"
	"sync"
)

// Kind says which pairs of vertices can have an edge.
type Kind int

// The kinds of graph. None has loops.
const (
	Undirected Kind = iota // any two vertices
	Directed               // any two vertices, in each direction
	Bipartite              // a vertex of side 1 and a vertex of side 2
)

// String returns "undirected", "directed" or "bipartite".
func (k Kind) String() string {
	switch k {
	case Undirected:
		return "undirected"
	case Directed:
		return "directed"
	case Bipartite:
		return "bipartite"
	}
	return fmt.Sprintf("Kind(%d)", int(k))
}

// Edge joins two vertices, given by their numbers. Unless the graph is
// directed, From is the smaller, and so is on side 1 of a bipartite graph.
type Edge struct{ From, To int32 }

// Attribute is a named column of the vertex table. Values has one entry for
// each vertex, which is empty where the value is missing.
type Attribute struct {
	Name   string
	Values []string
}

// Graph is a network. Its vertices are numbered from 0; in a bipartite graph,
// those of side 1 come first.
type Graph struct {
	set     *vertexSet
	edges   []Edge
	weights []float64
}

// vertexSet is shared by a network and all the draws from its ensemble.
type vertexSet struct {
	kind       Kind
	n, side1   int
	ids        []string // nil when they are "1" to n
	attributes []Attribute

	indexed sync.Once
	index   map[string]int32
}

// Numbered returns a graph with no edges whose vertices have the ids 1, 2, 3 and
// so on. It takes one size, or for a bipartite graph the sizes of both sides. It
// spends no memory on each vertex.
func Numbered(kind Kind, sizes ...int) (*Graph, error) {
	if err := kind.check(); err != nil {
		return nil, err
	}
	set := &vertexSet{kind: kind}
	switch {
	case kind == Bipartite && len(sizes) == 2:
		set.side1 = sizes[0]
	case kind == Bipartite:
		return nil, fmt.Errorf("a bipartite graph needs the sizes of both sides, as in 18,14, not %v", sizes)
	case len(sizes) != 1:
		return nil, fmt.Errorf("only a bipartite graph has two sides; give one number of vertices, not %v", sizes)
	}
	for _, size := range sizes {
		if size < 1 || size > math.MaxInt32-set.n {
			return nil, fmt.Errorf("cannot make %d vertices: a graph has from 1 to %d", size, math.MaxInt32)
		}
		set.n += size
	}
	return &Graph{set: set}, nil
}

func (k Kind) check() error {
	if k < Undirected || k > Bipartite {
		return fmt.Errorf("unknown kind of graph %d: use Undirected, Directed or Bipartite", int(k))
	}
	return nil
}

// Kind returns the kind of graph.
func (g *Graph) Kind() Kind { return g.set.kind }

// Len returns the number of vertices.
func (g *Graph) Len() int { return g.set.n }

// Side1 returns the number of vertices on side 1 of a bipartite graph, and 0
// for other kinds.
func (g *Graph) Side1() int { return g.set.side1 }

// Pairs returns the number of places for an edge, counting both directions in a
// directed graph.
func (g *Graph) Pairs() float64 {
	n, side1 := float64(g.set.n), float64(g.set.side1)
	switch g.set.kind {
	case Directed:
		return n * (n - 1)
	case Bipartite:
		return side1 * (n - side1)
	default:
		return n * (n - 1) / 2
	}
}

// ID returns the id of vertex v.
func (g *Graph) ID(v int) string {
	if g.set.ids == nil {
		return strconv.Itoa(v + 1)
	}
	return g.set.ids[v]
}

// IDs returns every vertex's id, or nil for a graph from [Numbered], which stores none.
func (g *Graph) IDs() []string { return g.set.ids }

// Vertex returns the number of the vertex with an id, and whether there is one.
func (g *Graph) Vertex(id string) (int, bool) {
	s := g.set
	if s.ids == nil {
		number, ok := wholeNumber(id)
		if !ok || number < 1 || number > uint64(s.n) {
			return 0, false
		}
		return int(number) - 1, true
	}
	s.indexed.Do(func() {
		s.index = make(map[string]int32, s.n)
		for v, id := range s.ids {
			s.index[id] = int32(v)
		}
	})
	v, ok := s.index[id]
	return int(v), ok
}

// Attributes returns the columns of the vertex table.
func (g *Graph) Attributes() []Attribute { return g.set.attributes }

// Edges returns each edge once, in no promised order.
func (g *Graph) Edges() []Edge { return g.edges }

// Weights returns the weight of each edge, in the order of [Graph.Edges], or nil
// when the graph has none. A missing weight is NaN.
func (g *Graph) Weights() []float64 { return g.weights }

// Weight returns the weight of the i-th edge, which is 1 in a graph with no weights.
func (g *Graph) Weight(i int) float64 {
	if g.weights == nil {
		return 1
	}
	return g.weights[i]
}

// WithEdges returns a graph with the vertices of g and other edges; weights may
// be nil. It keeps the slices and takes constant time, so it checks nothing: the
// edges must be distinct, and as [Edge] describes. Use a [Builder] for raw data.
func (g *Graph) WithEdges(edges []Edge, weights []float64) *Graph {
	return &Graph{set: g.set, edges: edges, weights: weights}
}

// WithEdgesOf returns a graph with the vertices of g and the edges and weights of
// another of its kind. Vertices are matched by id, and g must have all of the other's.
func (g *Graph) WithEdgesOf(other *Graph) (*Graph, error) {
	if other.Kind() != g.Kind() {
		return nil, fmt.Errorf("it is %s, not %s; read it as such", other.Kind(), g.Kind())
	}
	number := make([]int32, other.Len())
	for v := range number {
		own, ok := g.Vertex(other.ID(v))
		if !ok {
			return nil, fmt.Errorf("its vertex %q is not among the %d expected; correct the id, or remove its edges", other.ID(v), g.Len())
		}
		if (own < g.Side1()) != (v < other.Side1()) {
			return nil, fmt.Errorf("its vertex %q is on the other side; put side 1 in the first column", other.ID(v))
		}
		number[v] = int32(own)
	}
	edges := make([]Edge, len(other.edges))
	for i, e := range other.edges {
		if edges[i] = (Edge{number[e.From], number[e.To]}); g.Kind() != Directed && edges[i].From > edges[i].To {
			edges[i] = Edge{edges[i].To, edges[i].From}
		}
	}
	return g.WithEdges(edges, other.weights), nil
}
