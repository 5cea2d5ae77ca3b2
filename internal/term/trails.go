package term

import (
	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/live"
)

// degreeProduct is the sum, over the edges from u to v, of
//
//	(degree of u, the tail way − tailLess) (degree of v, the head way − headLess)
//
// In a graph that is not directed, the ways must be Out and In, and the two numbers equal.
type degreeProduct struct {
	tail, head         live.Way
	tailLess, headLess int
}

func (p degreeProduct) value(v *View) (sum int64) {
	at := [...]ends{Out: bothEnds, In: bothEnds}
	if v.Kind() == graph.Directed {
		at[Out], at[In] = tailEnd, headEnd
	}
	tail, head := v.degrees(at[p.tail]), v.degrees(at[p.head])
	for _, e := range v.Edges() {
		sum += (int64(tail[e.From]) - int64(p.tailLess)) * (int64(head[e.To]) - int64(p.headLess))
	}
	return sum
}

// change adds the edge's own product, and 1 to a factor of each edge that leaves the
// vertex whose tail degree rises, or enters the one whose head degree does.
func (p degreeProduct) change(g *live.Graph, i, j int32, present bool) int64 {
	from, _ := live.Leg(i, j, p.tail)
	to, _ := live.Leg(i, j, p.head)
	tailWith := func(u int32) int64 { return int64(g.Degree(u, p.tail) - p.tailLess + count(u == from && !present)) }
	headWithout := func(v int32) int64 { return int64(g.Degree(v, p.head) - p.headLess - count(v == to && present)) }
	sum := tailWith(i) * (headWithout(j) + int64(count(j == to)))
	for _, l := range g.Links(from, Out) {
		if from != i || l.Vertex != j {
			sum += headWithout(l.Vertex)
		}
	}
	for _, l := range g.Links(to, In) {
		if l.Vertex != i || to != j {
			sum += tailWith(l.Vertex)
		}
	}
	g.Work += 2 * int64(g.Degree(from, Out)+g.Degree(to, In))
	return sum
}

// threetrail counts each trail at its middle edge, which points right (R). A type's
// other two letters say how the first edge and the last point.
func threetrail(a *args) Term {
	s := &structural{}
	add := func(name, meaning string, p degreeProduct) {
		// Only with RRR can the first edge be the last too: once for each edge of a mutual pair.
		repeats := &Polynomial{Linear: [4]float64{Both: 2 * one(p.tail == In && p.head == Out)}}
		value := func(v *View) float64 { return float64(p.value(v)) - repeats.value(v) }
		s.addFunction(name, meaning, Unbounded, value, func(g *live.Graph) func(i, j int32, present bool) float64 {
			return func(i, j int32, present bool) float64 {
				sum := float64(p.change(g, i, j, present))
				if repeats.Linear[Both] != 0 && g.Has(j, i) {
					sum -= repeats.Linear[Both]
				}
				return sum
			}
		})
	}
	if a.Graph.Kind() != graph.Directed {
		a.refuse("without --directed", "keep", "levels")
		add(a.name, "walks along three different edges", degreeProduct{Out, In, 1, 1})
		return s
	}
	types, drawings := []string{"RRR", "RRL", "LRR", "LRL"}, []string{"a->b->c->d", "a->b->c<-d", "a<-b->c->d", "a<-b->c<-d"}
	for _, k := range a.levels("levels", types) {
		first, last := count(types[k][0] == 'L'), count(types[k][2] == 'L')
		add(a.name+"."+types[k], "trails "+drawings[k], degreeProduct{In - first, Out + last, first, last})
	}
	return s
}
