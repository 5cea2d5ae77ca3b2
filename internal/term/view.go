package term

import (
	"slices"

	"github.com/gibbsnet/gibbs/graph"
)

// A dyad's state, seen from one of its vertices, is a set of these bits. An
// undirected edge is Out from both its ends.
const (
	Out  = 1
	In   = 2
	Both = Out | In
)

// Reverse returns a directed dyad's state as its other vertex sees it.
func Reverse(state int) int { return state&Out<<1 | state&In>>1 }

// View is a graph with the structures that terms share, each built on first use.
// It is not safe for concurrent use.
type View struct {
	*graph.Graph

	degreeCache map[ends][]int32
	ranked      *ranking
	closed      *closure
	wedges      *wedgeCounts
}

// degrees counts, for each vertex, the edges that have it at some ends.
func (v *View) degrees(at ends) []int32 {
	if v.degreeCache == nil {
		v.degreeCache = map[ends][]int32{}
	}
	if v.degreeCache[at] == nil {
		degree, tail, head := make([]int32, v.Len()), int32(one(at.tail)), int32(one(at.head))
		for _, e := range v.Edges() {
			degree[e.From] += tail
			degree[e.To] += head
		}
		v.degreeCache[at] = degree
	}
	return v.degreeCache[at]
}

func (v *View) strengths(at ends) []float64 {
	strength, tail, head := make([]float64, v.Len()), one(at.tail), one(at.head)
	for i, e := range v.Edges() {
		strength[e.From] += tail * v.Weight(i)
		strength[e.To] += head * v.Weight(i)
	}
	return strength
}

// ranking renumbers the vertices by rising degree, and lists each dyad under its
// lower vertex. No list is then longer than √(2m), which bounds the cost of
// finding triangles and 4-cycles by O(m^1.5).
type ranking struct {
	vertex []int32 // by rank
	start  []int32
	above  []int32
	states []uint8 // beside above, as the lower vertex sees them; nil if all are Out
}

func (r *ranking) state(at int32) int {
	if r.states == nil {
		return Out
	}
	return int(r.states[at])
}

func (v *View) ranking() *ranking {
	if v.ranked != nil {
		return v.ranked
	}
	n, degree := v.Len(), v.degrees(bothEnds)
	next := make([]int32, slices.Max(degree)+2)
	for _, d := range degree {
		next[d+1]++
	}
	accumulate(next)
	r := &ranking{vertex: make([]int32, n), start: make([]int32, n+2), above: make([]int32, len(v.Edges()))}
	rank := make([]int32, n)
	for vertex, d := range degree {
		rank[vertex], r.vertex[next[d]] = next[d], int32(vertex)
		next[d]++
	}
	for _, e := range v.Edges() {
		r.start[min(rank[e.From], rank[e.To])+2]++
	}
	accumulate(r.start)
	if v.Kind() == graph.Directed {
		r.states = make([]uint8, len(r.above))
	}
	for _, e := range v.Edges() {
		from, to := rank[e.From], rank[e.To]
		at := &r.start[min(from, to)+1]
		if r.above[*at] = max(from, to); r.states != nil {
			r.states[*at] = In
			if from < to {
				r.states[*at] = Out
			}
		}
		*at++
	}
	if r.start = r.start[:n+1]; r.states != nil {
		r.joinOpposites()
	}
	v.ranked = r
	return r
}

func accumulate(counts []int32) {
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
}

// joinOpposites makes one entry of the two edges of a mutual pair.
func (r *ranking) joinOpposites() {
	after := make([]int32, len(r.vertex)) // 1 past the latest entry for each upper vertex
	var kept, from int32
	for u := range r.vertex {
		for at := from; at < r.start[u+1]; at++ {
			if w := r.above[at]; after[w] > r.start[u] {
				r.states[after[w]-1] = Both
			} else {
				r.above[kept], r.states[kept] = w, r.states[at]
				kept++
				after[w] = kept
			}
		}
		from, r.start[u+1] = r.start[u+1], kept
	}
	r.above, r.states = r.above[:kept], r.states[:kept]
}

// mutualPairs returns one edge of each pair that is joined both ways.
func (v *View) mutualPairs() (pairs []graph.Edge) {
	r := v.ranking()
	for u, vertex := range r.vertex {
		for at := r.start[u]; at < r.start[u+1]; at++ {
			if r.state(at) == Both {
				pairs = append(pairs, graph.Edge{From: vertex, To: r.vertex[r.above[at]]})
			}
		}
	}
	return pairs
}
