package term

import (
	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/live"
)

// undirectedVertices returns as many vertices as g has, in an undirected graph with no edges.
func undirectedVertices(g *graph.Graph) *graph.Graph {
	vertices, _ := graph.Numbered(graph.Undirected, g.Len()) // The size is that of a graph, so it is allowed.
	return vertices
}

// underlying returns the undirected graph that joins the pairs with an edge either way.
func (v *View) underlying() *View {
	var edges []graph.Edge
	r := v.ranking()
	for u := range int32(v.Len()) {
		for _, w := range r.row(u) {
			edges = append(edges, graph.Edge{From: min(u, w), To: max(u, w)})
		}
	}
	return &View{Graph: undirectedVertices(v.Graph).WithEdges(edges, nil), watch: v.watch}
}

// ignoringDirection runs a changer on the underlying graph, which an edge changes only
// if it is not returned.
func ignoringDirection(tie changer) changer {
	return func(g *live.Graph) func(i, j int32, present bool) float64 {
		if !g.Directed {
			return tie(g)
		}
		under := live.New(undirectedVertices(g.Vertices))
		change := tie(under)
		g.Watch(func(i, j int32, _ bool) {
			if !g.Has(j, i) {
				under.Toggle(i, j, under.Find(i, j))
			}
		})
		return func(i, j int32, present bool) (sum float64) {
			if !g.Has(j, i) {
				sum = change(min(i, j), max(i, j), present)
			}
			g.Work, under.Work = g.Work+under.Work, 0
			return sum
		}
	}
}
