package term

import (
	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/large"
	"github.com/gibbsnet/gibbs/internal/live"
)

// The bits of a dyad's state, seen from one of its vertices.
const (
	Out  = live.Out
	In   = live.In
	Both = live.Both
)

// View is a graph with the structures that terms share, each built on first use.
// It is not safe for concurrent use.
type View struct {
	*graph.Graph

	degreeCache map[ends][]int32
	ranked      *ranking
	closed      *closure
	wedges      *wedgeCounts
	leading     *lists
	listed      *neighbours
	watch       *watch
}

// degrees counts, for each vertex, the edges that have it at some ends.
func (v *View) degrees(at ends) []int32 {
	if v.degreeCache == nil {
		v.degreeCache = map[ends][]int32{}
	}
	if v.degreeCache[at] == nil {
		degree, tail, head := large.Make[int32](v.Len()), int32(one(at.tail)), int32(one(at.head))
		for edges := v.Edges(); len(edges) > 0; {
			for _, e := range large.Batch(degree, &edges) {
				degree[e.From] += tail
				degree[e.To] += head
			}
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
