// Package live holds a simple graph that changes one edge at a time, with the
// caches that change statistics share. It takes O(n + m) memory.
package live

import (
	"math/bits"
	"slices"

	"github.com/gibbsnet/gibbs/graph"
)

// Way says which of a vertex's neighbours are meant. As a set of bits it is also
// the state of a dyad, seen from one end. An undirected edge is Out from both
// ends, and there all three ways give the same neighbours.
type Way = int

// The ways.
const (
	Out  = 1
	In   = 2
	Both = Out | In // only after [Graph.KeepMutual]
)

// Reverse returns a way as the other end sees it.
func Reverse(way Way) Way { return way&Out<<1 | way&In>>1 }

// Link is a neighbour, and the number of the edge to it.
type Link struct{ Vertex, Edge int32 }

// row is one vertex's neighbours, in one cache line.
type row struct {
	// signature has bit v mod 256 set for each neighbour v. In a sparse graph it
	// answers most questions without the list, and up to 256 vertices, all.
	signature [4]uint64
	links     []Link
	_         uint64
}

func (r *row) mayHave(v int32) bool { return r.signature[v>>6&3]&(1<<(v&63)) != 0 }

type edge struct {
	graph.Edge
	at [2]int32 // its places in the rows of From and of To
}

// Graph is not safe for concurrent use. Its edges are numbered from 0 with no
// gaps, so a removal renumbers the last one.
type Graph struct {
	Vertices *graph.Graph
	Directed bool
	// Work adds up the entries that were read. It measures time in a way that can
	// be repeated, so whatever loops over neighbours should add to it.
	Work int64

	rows     [4][]row // by way
	edges    []edge
	exact    bool // signatures have no false bits
	version  int64
	partners []*Partners
	watchers []func(i, j int32, present bool)

	marks  []int32
	common [4]answer
}

// answer is the latest of Common, which a proposal and its terms ask for in turn.
type answer struct {
	version int64
	pair    [2]int32
	ways    int
	shared  []Shared
}

// New returns a graph with no edges on the vertices of g.
func New(g *graph.Graph) *Graph {
	l := &Graph{Vertices: g, Directed: g.Kind() == graph.Directed, exact: g.Len() <= 256, marks: make([]int32, g.Len())}
	out := make([]row, g.Len())
	if l.rows = [4][]row{nil, out, out, out}; l.Directed {
		l.rows[In], l.rows[Both] = make([]row, g.Len()), nil
	}
	return l
}

// KeepMutual makes the way Both usable. Like Watch and Partners, it must come
// before the first edge.
func (g *Graph) KeepMutual() {
	if g.rows[Both] == nil {
		g.rows[Both] = make([]row, g.Vertices.Len())
	}
}

// Keeps reports whether a way is usable.
func (g *Graph) Keeps(way Way) bool { return g.rows[way] != nil }

// Watch has a function called just before each toggle.
func (g *Graph) Watch(before func(i, j int32, present bool)) { g.watchers = append(g.watchers, before) }

// Size returns the number of edges.
func (g *Graph) Size() int { return len(g.edges) }

// Edge returns an edge by its number.
func (g *Graph) Edge(number int32) graph.Edge { return g.edges[number].Edge }

// Links returns a vertex's neighbours, in no order. The next toggle changes them.
func (g *Graph) Links(v int32, way Way) []Link { return g.rows[way][v].links }

// Degree returns how many neighbours a vertex has.
func (g *Graph) Degree(v int32, way Way) int { return len(g.rows[way][v].links) }

// Find returns the number of the edge from i to j, or −1.
func (g *Graph) Find(i, j int32) int32 {
	if !g.rows[Out][i].mayHave(j) {
		return -1
	}
	return g.find(i, Out, j)
}

// Has reports whether there is an edge from i to j.
func (g *Graph) Has(i, j int32) bool {
	return g.rows[Out][i].mayHave(j) && (g.exact || g.find(i, Out, j) >= 0)
}

// find reads the shorter of the two rows that would have the link.
func (g *Graph) find(i int32, way Way, j int32) int32 {
	links := g.rows[way][i].links
	if other := g.rows[Reverse(way)][j].links; len(other) < len(links) {
		links, j = other, i
	}
	g.Work += int64(len(links)) / 2
	for _, l := range links {
		if l.Vertex == j {
			return l.Edge
		}
	}
	return -1
}

// Toggle adds or removes an edge. Its number is what Find gives.
func (g *Graph) Toggle(i, j, number int32) {
	if !g.Directed && i > j {
		i, j = j, i
	}
	for _, watch := range g.watchers {
		watch(i, j, number >= 0)
	}
	for _, p := range g.partners {
		p.toggle(i, j, number)
	}
	if g.version++; number >= 0 {
		g.remove(number)
	} else {
		added := int32(len(g.edges))
		g.edges = append(g.edges, edge{graph.Edge{From: i, To: j}, [2]int32{g.rows[Out][i].add(j, added), g.rows[In][j].add(i, added)}})
	}
	if g.Directed && g.rows[Both] != nil && g.Has(j, i) {
		g.toggleMutual(i, j, number >= 0)
		g.toggleMutual(j, i, number >= 0)
	}
}

func (r *row) add(v, number int32) (at int32) {
	r.signature[v>>6&3] |= 1 << (v & 63)
	r.links = append(r.links, Link{v, number})
	return int32(len(r.links) - 1)
}

// drop removes a link, and returns the one that was last, and has taken its place.
func (r *row) drop(at int32, exact bool) Link {
	v, last := r.links[at].Vertex, r.links[len(r.links)-1]
	r.links[at] = last
	if r.links = r.links[:len(r.links)-1]; exact {
		r.signature[v>>6&3] &^= 1 << (v & 63)
	} else if len(r.links) < 64 { // A long row keeps a false bit, which costs less than this.
		r.signature = [4]uint64{}
		for _, l := range r.links {
			r.signature[l.Vertex>>6&3] |= 1 << (l.Vertex & 63)
		}
	}
	return last
}

func (g *Graph) remove(number int32) {
	e := g.edges[number]
	for end, v := range [2]int32{e.From, e.To} {
		moved := &g.edges[g.rows[Out+end][v].drop(e.at[end], g.exact).Edge]
		if moved.From == v {
			moved.at[0] = e.at[end]
		} else {
			moved.at[1] = e.at[end]
		}
	}
	last := int32(len(g.edges) - 1)
	if e = g.edges[last]; last != number {
		g.edges[number] = e
		g.rows[Out][e.From].links[e.at[0]].Edge = number
		g.rows[In][e.To].links[e.at[1]].Edge = number
	}
	g.edges = g.edges[:last]
}

// toggleMutual keeps no edge numbers, since a mutual pair has two.
func (g *Graph) toggleMutual(v, other int32, present bool) {
	if r := &g.rows[Both][v]; present {
		r.drop(int32(slices.Index(r.links, Link{other, 0})), g.exact)
	} else {
		r.add(other, 0)
	}
}

// Shared is a common neighbour, with the edges that join it to the two vertices.
type Shared struct {
	Vertex int32
	Edges  [2]int32
}

// CountCommon returns how many vertices are neighbours of i one way and of j another.
func (g *Graph) CountCommon(i int32, iWay Way, j int32, jWay Way) int {
	if !g.exact {
		return len(g.Common(i, iWay, j, jWay))
	}
	a, b := &g.rows[iWay][i].signature, &g.rows[jWay][j].signature
	return bits.OnesCount64(a[0]&b[0]) + bits.OnesCount64(a[1]&b[1]) + bits.OnesCount64(a[2]&b[2]) + bits.OnesCount64(a[3]&b[3])
}

// Common lists them, in a slice that the next call reuses. It costs the sum of the
// degrees at most, and about the smaller one if they are far apart.
func (g *Graph) Common(i int32, iWay Way, j int32, jWay Way) []Shared {
	short, long, end := &g.rows[iWay][i], &g.rows[jWay][j], 0
	if a, b := &short.signature, &long.signature; a[0]&b[0]|a[1]&b[1]|a[2]&b[2]|a[3]&b[3] == 0 {
		return nil
	}
	a := &g.common[(2*iWay+jWay)&3]
	if a.version == g.version && a.pair == [2]int32{i, j} && a.ways == 4*iWay+jWay {
		return a.shared
	}
	a.version, a.pair, a.ways = g.version, [2]int32{i, j}, 4*iWay+jWay
	if len(short.links) > len(long.links) {
		short, long, end, j, jWay = long, short, 1, i, iWay
	}
	found := a.shared[:0]
	for _, l := range short.links {
		if long.mayHave(l.Vertex) {
			found = append(found, Shared{l.Vertex, [2]int32{l.Edge, -1}})
		}
	}
	g.Work += int64(len(short.links) + 4*len(found))
	if len(found) == 1 || len(long.links) > 24*len(found) {
		for k := range found {
			found[k].Edges[1] = g.find(j, jWay, found[k].Vertex)
		}
	} else {
		g.match(found, long.links)
	}
	kept := 0
	for _, s := range found {
		if s.Edges[1] >= 0 {
			found[kept] = Shared{s.Vertex, [2]int32{s.Edges[end&1], s.Edges[(1-end)&1]}}
			kept++
		}
	}
	a.shared = found[:kept]
	return a.shared
}

// match gives candidates their second edges, in one pass over a row.
func (g *Graph) match(candidates []Shared, links []Link) {
	for _, s := range candidates {
		g.marks[s.Vertex] = -1
	}
	for _, l := range links {
		g.marks[l.Vertex] = l.Edge
	}
	for k, s := range candidates {
		candidates[k].Edges[1] = g.marks[s.Vertex]
	}
	g.Work += int64(len(links))
}

// Snapshot copies the edges into a graph that does not change.
func (g *Graph) Snapshot() *graph.Graph {
	edges := make([]graph.Edge, len(g.edges))
	for k, e := range g.edges {
		edges[k] = e.Edge
	}
	return g.Vertices.WithEdges(edges, nil)
}

// AddAll adds edges that the graph does not have.
func (g *Graph) AddAll(edges []graph.Edge) {
	for _, e := range edges {
		g.Toggle(e.From, e.To, -1)
	}
}
