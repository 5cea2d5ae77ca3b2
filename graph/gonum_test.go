package graph

import (
	"maps"
	"slices"
	"testing"

	gonum "gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/simple"
)

func TestFromGonum(t *testing.T) {
	plain, weighted := simple.NewUndirectedGraph(), simple.NewWeightedDirectedGraph(0, 0)
	for i, ends := range [][2]simple.Node{{10, 2}, {2, 10}, {2, 0}} {
		plain.SetEdge(simple.Edge{F: ends[0], T: ends[1]})
		weighted.SetWeightedEdge(simple.WeightedEdge{F: ends[0], T: ends[1], W: float64(i) + 0.5})
	}
	plain.AddNode(simple.Node(7))
	weighted.AddNode(simple.Node(7))
	for kind, c := range map[Kind]struct {
		source gonum.Graph
		want   map[string]float64
	}{
		Undirected: {plain, map[string]float64{"2-10": 1, "0-2": 1}},
		Directed:   {weighted, map[string]float64{"10-2": 0.5, "2-10": 1.5, "2-0": 2.5}},
	} {
		g, cleanup, err := FromGonum(c.source)
		if err != nil {
			t.Fatal(err)
		}
		got := weightsByID(t, g)
		if g.Kind() != kind || cleanup != (Cleanup{}) || !maps.Equal(got, c.want) || !slices.Equal(g.IDs(), []string{"0", "2", "7", "10"}) {
			t.Errorf("%v: got %v %v on %v, with %+v", kind, g.Kind(), got, g.IDs(), cleanup)
		}
	}
}
