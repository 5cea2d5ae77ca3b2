package term

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/live"
)

// Check holds a term's changes against two recounts, along a random walk over the
// graphs on some vertices. The walk goes from no edges to dense graphs and back, and
// favours a few vertices at a time, so that sparse graphs have closed triples too.
func Check(t Dependent, vertices *graph.Graph, seed uint64) error {
	const steps = 600
	r, g := rand.New(rand.NewPCG(seed, 0)), live.New(vertices)
	change, list := t.Changer(g), List{{Term: t}}
	before := list.Values(g.Snapshot())
	var near []int
	for step := range steps {
		if step%150 == 0 {
			near = fewVertices(r, vertices)
		}
		i, j := int32(near[r.IntN(len(near))]), int32(near[r.IntN(len(near))])
		if !g.Directed {
			i, j = min(i, j), max(i, j)
		}
		present, side1 := g.Has(i, j), int32(vertices.Side1())
		if i == j || (side1 > 0 && (i >= side1 || j < side1)) || (present == (step < steps/2) && r.IntN(4) > 0) {
			continue
		}
		var changes [2][]float64 // before the toggle, and after it
		for k := range changes {
			changes[k] = make([]float64, t.Len())
			if change(i, j, present == (k == 0), changes[k]); k == 0 {
				g.Toggle(i, j, g.Find(i, j))
			}
		}
		after := list.Values(g.Snapshot())
		for k := range after {
			want, slack := (after[k]-before[k])*(1-2*one(present)), 1e-9*(1+math.Abs(after[k]))
			if wrong := slices.IndexFunc(changes[:], func(c []float64) bool { return !(math.Abs(c[k]-want) <= slack) }); wrong >= 0 {
				return fmt.Errorf("%s: with the edge from %q to %q %s, its change is %v, but a recount gives %v; the edges after the toggle are %v",
					t.Name(k), vertices.ID(int(i)), vertices.ID(int(j)), map[bool]string{true: "present", false: "absent"}[present == (wrong == 0)],
					changes[wrong][k], want, g.Snapshot().Edges())
			}
			if bound := t.Traits().Bound(k); after[k] < bound.Lo-slack || after[k] > bound.Hi+slack {
				return fmt.Errorf("%s is %v, outside its bounds %v, on the edges %v", t.Name(k), after[k], bound, g.Snapshot().Edges())
			}
		}
		before = after
	}
	return nil
}

// fewVertices picks up to 10. However unequal the sides of a bipartite graph are, it has some of each.
func fewVertices(r *rand.Rand, g *graph.Graph) []int {
	all := r.Perm(g.Len())
	if g.Kind() != graph.Bipartite {
		return all[:min(len(all), 10)]
	}
	var sides [2][]int
	for _, v := range all {
		if side := &sides[count(v >= g.Side1())]; len(*side) < 5 {
			*side = append(*side, v)
		}
	}
	return slices.Concat(sides[:]...)
}
