package graphio

import (
	"embed"
	"fmt"
	"io/fs"
	"slices"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/words"
)

const examplePrefix = "example:"

//go:embed examples/*.csv
var exampleFiles embed.FS

// Example describes a built-in network, which [ReadFile] gives as "example:NAME".
type Example struct {
	Name        string
	Kind        graph.Kind
	Description string
	Credit      string
}

// Examples lists the built-in networks.
func Examples() []Example {
	return []Example{
		{"karate", graph.Undirected, "ties among 34 members of a karate club; attribute club", "Zachary 1977"},
		{"lesmis", graph.Undirected, "how often 77 characters of Les Misérables appear together", "Knuth 1993"},
		{"davis", graph.Bipartite, "18 women at 14 events; made-up attributes kind and score", "Davis, Gardner and Gardner 1941"},
		{"coleman", graph.Directed, "friendships among 73 schoolboys, autumn wave", "Coleman 1964"},
	}
}

// example returns the path and options that read a built-in network.
func example(name string, options Options) (string, Options, error) {
	examples := Examples()
	at := slices.IndexFunc(examples, func(e Example) bool { return e.Name == name })
	if at < 0 {
		return "", options, fmt.Errorf("there is no example %q; choose from %s", name,
			words.ListOf(len(examples), func(i int) string { return examples[i].Name }))
	}
	if options.Kind == nil {
		options.Kind = &examples[at].Kind
	}
	if _, err := fs.Stat(exampleFiles, "examples/"+name+".nodes.csv"); err == nil && options.Nodes == "" {
		options.Nodes = examplePrefix + name + ".nodes"
	}
	return examplePrefix + name, options, nil
}
