package graph

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gibbsnet/gibbs/internal/large"
)

// Builder collects vertices and edges by id, in any order and with any repeats.
// The zero value is ready to use.
type Builder struct {
	// Combine, if not nil, gives the weight of an edge from all those that it was added with,
	// in either order if it has no direction. Otherwise they are added, as [Cleanup] describes.
	Combine func(weights []float64) float64

	table      idTable
	listed     []int32 // vertices in the order given to AddVertex
	sides      []uint8 // 0 where unknown
	attributes []Attribute
	byName     map[string]int // of attributes
	edges      []Edge
	pending    []uint64 // the keys of later edges between whole numbers
	weights    []float64
	err        error
}

// Cleanup counts what [Builder.Build] did to make a graph of its input.
type Cleanup struct {
	Loops        int  // edges from a vertex to itself, dropped
	Zeros        int  // edges of weight 0, dropped
	Repeats      int  // edges given again, merged by adding their weights or by [Builder.Combine]
	BothWays     int  // undirected pairs given in both orders
	Mirrored     bool // all pairs were, with equal weights, so one order was kept; otherwise the two are added
	Unequal      int  // of BothWays, those with another weight in each order
	FirstUnequal Edge // if there is any
	Split        int  // numbers that named a vertex on each side; all ids then start with "1:" or "2:"
}

// AddVertex adds a vertex, which need have no edge.
func (b *Builder) AddVertex(id string) {
	b.listed = append(b.listed, b.table.vertex(id))
}

// SetSide puts a vertex on side 1 or 2 of a bipartite graph. Without it, the
// first end of each edge is on side 1.
func (b *Builder) SetSide(id string, side int) {
	if side != 1 && side != 2 {
		b.err = fmt.Errorf("vertex %q has side %d; the sides are 1 and 2", id, side)
	}
	v := int(b.table.vertex(id))
	b.sides = atLeast(b.sides, v+1)
	b.sides[v] = uint8(side)
}

// SetAttribute gives a vertex a value, as text, in a column of the vertex table.
func (b *Builder) SetAttribute(id, name, value string) {
	if b.byName == nil {
		b.byName = map[string]int{}
	}
	at, known := b.byName[name]
	if !known {
		at = len(b.attributes)
		b.byName[name] = at
		b.attributes = append(b.attributes, Attribute{Name: name})
	}
	v, column := int(b.table.vertex(id)), &b.attributes[at]
	column.Values = atLeast(column.Values, v+1)
	column.Values[v] = value
}

// AddEdge adds an edge of weight 1, and its ends where they are new.
func (b *Builder) AddEdge(from, to string) {
	b.AddWeightedEdge(from, to, 1)
}

// AddWeightedEdge adds an edge with a weight, which is NaN where it is missing.
func (b *Builder) AddWeightedEdge(from, to string, weight float64) {
	if weight != 1 && b.weights == nil {
		b.weights = ones(len(b.edges) + len(b.pending)/2)
	}
	if b.weights != nil {
		b.weights = append(b.weights, weight)
	}
	first, isNumber := wholeNumber(from)
	if second, also := wholeNumber(to); !isNumber || !also {
		b.flush()
		b.edges = append(b.edges, Edge{b.table.vertex(from), b.table.vertex(to)})
	} else if b.pending = append(b.pending, first+1, second+1); len(b.pending) >= 512 {
		b.flush()
	}
}

func (b *Builder) flush() {
	if len(b.edges)+len(b.pending) >= cap(b.edges) {
		b.edges = append(large.Make[Edge](len(b.edges)*3/2 + 2*len(b.pending) + 2)[:0], b.edges...) // This copies less than append would.
	}
	b.edges, b.pending = b.table.appendEdges(b.edges, b.pending), b.pending[:0]
}

// IDs returns the ids seen so far.
// Each is there once, in no promised order.
func (b *Builder) IDs() []string {
	b.flush()
	ids := make([]string, len(b.table.keys))
	for v := range ids {
		ids[v] = b.table.id(int32(v))
	}
	return ids
}

// Build returns the graph, and empties the builder.
//
// Vertices are in numerical order when all ids are whole numbers. Otherwise those
// given to AddVertex come first, in that order, and the rest follow sorted by id.
// The order in which edges were added never matters.
func (b *Builder) Build(kind Kind) (*Graph, Cleanup, error) {
	defer func() { *b = Builder{} }()
	b.flush()
	var cleanup Cleanup
	err := cmp.Or(b.err, kind.check())
	switch {
	case err != nil:
	case len(b.table.keys) == 0:
		err = errors.New("there are no vertices")
	case len(b.edges) > math.MaxInt32:
		err = fmt.Errorf("there are %d edges, and a graph holds at most %d", len(b.edges), math.MaxInt32)
	case slices.Contains(b.table.texts, ""):
		err = errors.New("a vertex has an empty id; give each a name")
	case kind == Bipartite:
		cleanup.Split, err = b.findSides()
	case b.sides != nil:
		err = fmt.Errorf("vertices were given sides, but the graph is %s, not bipartite", kind)
	}
	if err != nil {
		return nil, cleanup, err
	}
	b.table.numbers = nil
	set, number := b.arrange(kind, cleanup.Split > 0)
	for i, e := range b.edges {
		b.edges[i] = Edge{number[e.From], number[e.To]}
	}
	edges, weights := merge(set, b.edges, b.weights, b.Combine, &cleanup)
	if cap(b.edges)-len(edges) > 1<<20 { // The spare room would be kept for good.
		edges = append(large.Make[Edge](len(edges))[:0], edges...)
	}
	return &Graph{set: set, edges: edges, weights: weights}, cleanup, nil
}

// findSides gives every vertex a side. Where each side numbers its own vertices,
// a number in both columns names two vertices; it returns how many did.
func (b *Builder) findSides() (split int, err error) {
	ids := b.IDs()
	given := atLeast(b.sides, len(ids))
	b.sides = slices.Clone(given)
	for i, e := range b.edges {
		if given[e.From] == 2 || given[e.To] == 1 {
			e = Edge{e.To, e.From}
			b.edges[i] = e
		}
		if given[e.From] == 2 || given[e.To] == 1 {
			return 0, fmt.Errorf("the edge from %q to %q joins two vertices of one side; remove it, or correct their sides", ids[e.From], ids[e.To])
		}
		b.sides[e.From] |= 1
		b.sides[e.To] |= 2
	}
	if !slices.Contains(b.sides, 0) && !slices.Contains(b.sides, 3) && (!slices.Contains(b.sides, 1) || !slices.Contains(b.sides, 2)) {
		return 0, errors.New("all vertices are on one side; a bipartite graph needs some on each")
	}
	twin := make([]int32, len(ids))
	for v, id := range ids {
		switch twin[v] = int32(v); {
		case b.sides[v] == 0:
			return 0, fmt.Errorf("vertex %q has no edge, so its side is unknown; give the vertex table a column \"side\" of 1 and 2", id)
		case b.sides[v] == 3 && (len(b.table.texts) > 0 || b.listed != nil || b.attributes != nil):
			return 0, fmt.Errorf("vertex %q is in both columns, but the first column must be side 1 and the second side 2; "+
				"reorder its rows, give the vertex table a column \"side\" of 1 and 2, or read the network as one-mode", id)
		case b.sides[v] == 3:
			b.sides[v], twin[v] = 1, b.table.add(b.table.keys[v])
			b.sides = append(b.sides, 2)
			split++
		}
	}
	for i, e := range b.edges {
		b.edges[i].To = twin[e.To]
	}
	return split, nil
}

// arrange puts the vertices in their final order, and returns each one's new number.
func (b *Builder) arrange(kind Kind, prefixSides bool) (*vertexSet, []int32) {
	type entry struct {
		rank   uint64
		vertex int32
		side   uint8
	}
	n := len(b.table.keys)
	sides, order := atLeast(b.sides, n), large.Make[entry](n)
	for v, key := range b.table.keys {
		order[v] = entry{key, int32(v), sides[v]}
	}
	var ids []string
	if len(b.table.texts) > 0 {
		ids = b.IDs()
		for v := range order {
			var start [8]byte // It settles most comparisons without a visit to the id.
			copy(start[:], ids[v])
			order[v].rank = 1<<63 | binary.BigEndian.Uint64(start[:])>>1
		}
		for rank, v := range slices.Backward(b.listed) {
			order[v].rank = uint64(rank)
		}
	}
	slices.SortFunc(order, func(x, y entry) int {
		if x.side != y.side {
			return int(x.side) - int(y.side)
		}
		if x.rank != y.rank {
			return cmp.Compare(x.rank, y.rank)
		}
		return strings.Compare(ids[x.vertex], ids[y.vertex])
	})

	set := &vertexSet{kind: kind, n: n, ids: make([]string, n)}
	number := large.Make[int32](n)
	var text strings.Builder // Numbers share a few long strings, which spares the collector.
	var digits [20]byte
	for v, e := range order {
		if number[e.vertex] = int32(v); ids != nil {
			set.ids[v] = ids[e.vertex]
		} else {
			if text.Cap()-text.Len() < len(digits) {
				text.Reset()
				text.Grow(len(digits) * min(n-v, 1<<12))
			}
			from := text.Len()
			text.Write(strconv.AppendUint(digits[:0], e.rank-1, 10))
			set.ids[v] = text.String()[from:]
		}
		if e.side == 1 {
			set.side1++
		}
		if prefixSides {
			set.ids[v] = fmt.Sprintf("%d:%s", e.side, set.ids[v])
		}
	}
	for _, column := range b.attributes {
		values := make([]string, n)
		for v, value := range column.Values {
			values[number[v]] = value
		}
		set.attributes = append(set.attributes, Attribute{column.Name, values})
	}
	return set, number
}

func atLeast[T any](s []T, n int) []T {
	return append(s, make([]T, max(0, n-len(s)))...)
}

func ones(n int) []float64 {
	weights := make([]float64, n, n+1)
	for i := range weights {
		weights[i] = 1
	}
	return weights
}
