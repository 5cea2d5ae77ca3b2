package graphio_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/gibbsnet/gibbs/graphio"
)

func ExampleRead() {
	file := strings.NewReader("source,target\nAnn,Bob\nBob,Cy\nCy,Cy\n")
	g, notes, err := graphio.Read(file, "friends.csv", graphio.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.IDs(), len(g.Edges()), "edges")
	fmt.Println(notes[0])
	// Output:
	// [Ann Bob Cy] 2 edges
	// friends.csv: dropped 1 loop
}

func ExampleReadFile() {
	g, _, err := graphio.ReadFile("example:karate", graphio.Options{})
	if err != nil {
		log.Fatal(err)
	}
	club := g.Attributes()[0]
	fmt.Printf("%d vertices; %s of vertex %s: %s\n", g.Len(), club.Name, g.ID(0), club.Values[0])
	// Output: 34 vertices; club of vertex 1: Mr. Hi
}
