package graph

import (
	"strconv"

	gonum "gonum.org/v1/gonum/graph"
)

// FromGonum copies a Gonum graph, with its direction and weights. The ids are
// the decimal forms of its node ids.
func FromGonum(g gonum.Graph) (*Graph, Cleanup, error) {
	kind := Undirected
	if _, ok := g.(gonum.Directed); ok {
		kind = Directed
	}
	weighted, hasWeights := g.(gonum.Weighted)
	nodes := gonum.NodesOf(g.Nodes())
	var b Builder
	for _, from := range nodes {
		u := from.ID()
		b.vertex(strconv.FormatInt(u, 10))
		for neighbours := g.From(u); neighbours.Next(); {
			v, weight := neighbours.Node().ID(), 1.0
			if kind == Undirected && u > v {
				continue
			}
			if hasWeights {
				weight, _ = weighted.Weight(u, v)
			}
			b.AddWeightedEdge(strconv.FormatInt(u, 10), strconv.FormatInt(v, 10), weight)
		}
	}
	return b.Build(kind)
}
