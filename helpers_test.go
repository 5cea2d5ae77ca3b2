package gibbs

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/graphio"
)

var effort = flag.Int("effort", 1, "multiplies the number of random models that are tried")

var (
	kinds      = []graph.Kind{graph.Undirected, graph.Directed, graph.Bipartite}
	references = []Reference{Bernoulli, Geometric, Poisson}
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func example(name string) *graph.Graph {
	g, _, err := graphio.ReadFile("example:"+name, graphio.Options{})
	return must(g, err)
}

// network builds a graph from words such as "a-b", "a-b-3" with a weight, and "c" alone.
func network(kind graph.Kind, text string) *graph.Graph {
	var b graph.Builder
	for _, word := range strings.Fields(text) {
		switch parts := strings.Split(word, "-"); len(parts) {
		case 1:
			b.AddVertex(word)
		case 2:
			b.AddEdge(parts[0], parts[1])
		default:
			b.AddWeightedEdge(parts[0], parts[1], must(strconv.ParseFloat(parts[2], 64)))
		}
	}
	g, _, err := b.Build(kind)
	return must(g, err)
}

func fit(t testing.TB, model Model) *Ensemble {
	t.Helper()
	e, err := Fit(t.Context(), model, Options{})
	if err != nil {
		t.Fatalf("fitting %s: %v", model.Formula, err)
	}
	return e
}

func checkNear(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= tolerance*(1+math.Abs(want))) {
		t.Errorf("%s: got %.12g, want %.12g", what, got, want)
	}
}

// allPairs lists the places for an edge.
func allPairs(g *graph.Graph) (places []graph.Edge) {
	for i := range int32(g.Len()) {
		for j := range int32(g.Len()) {
			side1 := int32(g.Side1())
			if i != j && (i < j || g.Kind() == graph.Directed) && (side1 == 0 || (i < side1 && j >= side1)) {
				places = append(places, graph.Edge{From: i, To: j})
			}
		}
	}
	return places
}

// randomModel makes a network with a category g, a number x with ties, a number y
// without, and a covariate on pairs, and a formula of one to four terms for it.
// Small ones often lie on a boundary, or have collinear terms.
func randomModel(r *rand.Rand, kind graph.Kind, reference Reference, n int) Model {
	var b graph.Builder
	for v := range n {
		id := strconv.Itoa(v + 1)
		b.SetAttribute(id, "g", string(rune('a'+min(v, r.IntN(3)))))
		b.SetAttribute(id, "x", strconv.Itoa(r.IntN(4)-1))
		b.SetAttribute(id, "y", fmt.Sprint(math.Round(1e3*r.Float64())/500))
		if kind == graph.Bipartite {
			b.SetSide(id, 1+2*v/n)
		}
	}
	vertices, _, err := b.Build(kind)
	model := Model{Reference: reference, PairCovariates: map[string][]graphio.Pair{"d": {}}}
	var edges []graph.Edge
	var weights []float64
	density, activity := 0.1+0.9*r.Float64(), make([]float64, n)
	for v := range activity {
		activity[v] = 0.2 + 1.3*r.Float64()
	}
	for _, pair := range allPairs(must(vertices, err)) {
		if r.Float64() < density*activity[pair.From]*activity[pair.To] {
			if edges = append(edges, pair); reference != Bernoulli {
				weights = append(weights, 1+math.Floor(r.ExpFloat64()*activity[pair.From]))
			}
		}
		if r.IntN(n) < 2 {
			model.PairCovariates["d"] = append(model.PairCovariates["d"],
				graphio.Pair{Source: vertices.ID(int(pair.From)), Target: vertices.ID(int(pair.To)), Value: float64(r.IntN(5) - 2)})
		}
	}
	model.Network = vertices.WithEdges(edges, weights)

	occupied := map[graph.Kind][]string{
		graph.Undirected: {"edges", "degrees", "degrees", "density"},
		graph.Directed:   {"edges", "degrees", "degrees", "odegrees", "idegrees"},
		graph.Bipartite:  {"edges", "degrees", "degrees", "b1degrees", "b2degrees"},
	}[kind]
	chosen := map[graph.Kind]string{graph.Undirected: "sociality", graph.Directed: "sender + receiver", graph.Bipartite: "b1sociality + b2sociality(nodes=1)"}[kind]
	extras := slices.Concat(map[graph.Kind][]string{
		graph.Undirected: {`nodecov("x")`, `nodefactor("g")`},
		graph.Directed:   {"mutual", "mutual", "mutual", `mutual(same="g")`, `nodeicov("x")`, `nodeofactor("g")`},
		graph.Bipartite:  {`b1cov("y")`, `b2cov("x")`},
	}[kind], []string{`nodematch("g")`, `nodematch("g", diff=TRUE)`, `nodemix("g")`, `absdiff("x")`, `absdiff("y", pow=2)`, `nodecov("y")`, `edgecov("d")`})
	pick := func(choices ...string) string { return choices[r.IntN(len(choices))] }
	terms := []string{pick(append(occupied, "edges + "+chosen)...)}
	if reference != Bernoulli {
		terms = []string{pick("sum", "strengths", "strengths", "sum + "+chosen) + pick("", " + "+pick(occupied...))}
		extras = append(extras, `nodematch("g", form="nonzero")`)
	}
	for range r.IntN(3) {
		if extra := pick(extras...); !slices.Contains(terms, extra) {
			terms = append(terms, extra)
		}
	}
	model.Formula = strings.Join(terms, " + ")
	return model
}

// eachRandomFit checks fits of random models of every graph set. It skips those
// that are refused for their formula, and fails if too few are left.
func eachRandomFit(t *testing.T, references []Reference, count int, size func(*rand.Rand, graph.Kind) int, check func(*testing.T, *Ensemble)) {
	for _, kind := range kinds {
		for _, reference := range references {
			t.Run(fmt.Sprint(kind, "-", reference), func(t *testing.T) {
				t.Parallel()
				fitted := 0
				for seed := range count * *effort {
					r := rand.New(rand.NewPCG(uint64(seed), uint64(3*int(kind)+int(reference))))
					model := randomModel(r, kind, reference, size(r, kind))
					t.Run(strconv.Itoa(seed), func(t *testing.T) {
						defer func() {
							if t.Failed() && model.Network.Len() < 15 {
								t.Log(model.Network.Edges(), model.Network.Weights(), model.Network.Attributes())
							}
							t.Log(model.Formula, "on", model.Network.Len(), "vertices")
						}()
						e, err := Fit(t.Context(), model, Options{})
						if err != nil {
							if !slices.ContainsFunc([]string{"collinear", "is 0 for every", "leaves nothing"}, func(s string) bool { return strings.Contains(err.Error(), s) }) {
								t.Error(err)
							}
							return
						}
						fitted++
						check(t, e)
					})
				}
				if fitted < count/3 && flag.Lookup("test.run").Value.String() == "" {
					t.Errorf("only %d of %d models were fitted", fitted, count)
				}
			})
		}
	}
}
