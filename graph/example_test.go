package graph_test

import (
	"fmt"
	"log"

	"github.com/gibbsnet/gibbs/graph"
)

func ExampleBuilder() {
	var b graph.Builder
	b.AddEdge("Ann", "Bob")
	b.AddEdge("Bob", "Cy")
	b.AddEdge("Bob", "Cy")
	b.AddVertex("Dee")
	g, cleanup, err := b.Build(graph.Undirected)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.Len(), "vertices,", cleanup.Repeats, "repeat")
	for i, e := range g.Edges() {
		fmt.Println(g.ID(int(e.From)), g.ID(int(e.To)), g.Weight(i))
	}
	// Unordered output:
	// 4 vertices, 1 repeat
	// Ann Bob 1
	// Bob Cy 2
}
