package term

import (
	"slices"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/large"
	"github.com/gibbsnet/gibbs/internal/live"
)

// ranking renumbers the vertices by rising degree, and lists each dyad under its
// upper vertex. No vertex has more than √(2m) neighbours above it, which bounds the
// cost of finding triangles and 4-cycles by O(m^1.5).
type ranking struct {
	vertex []int32 // by rank
	lists
}

// lists holds dyads under one of their vertices, as a sparse matrix by rows.
type lists struct {
	start  []int32
	other  []int32
	states []uint8 // beside other, as the row's vertex sees them; nil if all are Out
}

func (l *lists) state(at int32) int {
	if l.states == nil {
		return Out
	}
	return int(l.states[at])
}

func (v *View) ranking() *ranking {
	if v.ranked != nil {
		return v.ranked
	}
	degree := v.degrees(bothEnds)
	next := make([]int32, slices.Max(degree)+2)
	for _, d := range degree {
		next[d+1]++
	}
	accumulate(next)
	vertex, rank := large.Make[int32](v.Len()), large.Make[int32](v.Len())
	for i, d := range degree {
		rank[i], vertex[next[d]] = next[d], int32(i)
		next[d]++
	}
	v.ranked = &ranking{vertex, underUpper(v.Graph, rank)}
	return v.ranked
}

// underUpper gives each step a loop of its own over a batch of edges, so that its
// cache misses overlap.
func underUpper(g *graph.Graph, rank []int32) lists {
	const batchSize = 256
	var ranked [batchSize]graph.Edge
	var places [batchSize]int32
	rankBatch := func(edges []graph.Edge) []graph.Edge {
		for i, e := range edges {
			ranked[i] = graph.Edge{From: rank[e.From], To: rank[e.To]}
		}
		return ranked[:len(edges)]
	}
	start, other := large.Make[int32](g.Len()+2), large.Make[int32](len(g.Edges()))
	for batch := range slices.Chunk(g.Edges(), batchSize) {
		for _, e := range rankBatch(batch) {
			start[max(e.From, e.To)+2]++
		}
	}
	accumulate(start)
	l := lists{start: start[:g.Len()+1], other: other}
	if g.Kind() == graph.Directed {
		l.states = make([]uint8, len(other))
	}
	for batch := range slices.Chunk(g.Edges(), batchSize) {
		batch = rankBatch(batch)
		for i, e := range batch {
			next := &start[max(e.From, e.To)+1]
			places[i], *next = *next, *next+1
		}
		for i, e := range batch {
			other[places[i]] = min(e.From, e.To)
		}
		for i := 0; l.states != nil && i < len(batch); i++ {
			if l.states[places[i]] = In; batch[i].From > batch[i].To {
				l.states[places[i]] = Out
			}
		}
	}
	if l.states != nil {
		l.joinOpposites()
	}
	return l
}

func accumulate(counts []int32) {
	var sum int32
	for i, count := range counts {
		sum += count
		counts[i] = sum
	}
}

// joinOpposites makes one entry of the two edges of a mutual pair.
func (l *lists) joinOpposites() {
	after := make([]int32, len(l.start)) // 1 past the latest entry for each other vertex
	var kept, from int32
	for u := range len(l.start) - 1 {
		for at := from; at < l.start[u+1]; at++ {
			if w := l.other[at]; after[w] > l.start[u] {
				l.states[after[w]-1] = Both
			} else {
				l.other[kept], l.states[kept] = w, l.states[at]
				kept++
				after[w] = kept
			}
		}
		from, l.start[u+1] = l.start[u+1], kept
	}
	l.other, l.states = l.other[:kept], l.states[:kept]
}

// transpose lists each dyad under its other vertex, in rising order.
func (l *lists) transpose() *lists {
	n := len(l.start) - 1
	t := &lists{start: large.Make[int32](n + 2), other: large.Make[int32](len(l.other))}
	if l.states != nil {
		t.states = make([]uint8, len(l.other))
	}
	for _, w := range l.other {
		t.start[w+2]++
	}
	accumulate(t.start)
	for u := range n {
		for at := l.start[u]; at < l.start[u+1]; at++ {
			next := &t.start[l.other[at]+1]
			if t.other[*next] = int32(u); t.states != nil {
				t.states[*next] = uint8(live.Reverse(l.state(at)))
			}
			*next++
		}
	}
	return t
}

// mutualPairs returns one edge of each pair that is joined both ways.
func (v *View) mutualPairs() (pairs []graph.Edge) {
	r := v.ranking()
	for u, vertex := range r.vertex {
		for at := r.start[u]; at < r.start[u+1]; at++ {
			if r.state(at) == Both {
				pairs = append(pairs, graph.Edge{From: vertex, To: r.vertex[r.other[at]]})
			}
		}
	}
	return pairs
}
