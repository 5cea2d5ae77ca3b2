package gibbs

import (
	"flag"
	"math"
	"math/rand/v2"
	"strconv"
	"sync"
	"testing"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/graphio"
)

var benchmarkFile = flag.String("network", "", "an edge list for the benchmarks, in place of a random one")

// heavyTail draws both ends of each edge with a chance that falls as rank^(−2/3),
// which gives a degree exponent near 2.5.
func heavyTail(kind graph.Kind, vertices, edges int) *graph.Graph {
	r := rand.New(rand.NewPCG(1, 1))
	end := func() string {
		return strconv.Itoa(int(float64(vertices)*math.Pow(r.Float64(), 3)) * 2654435761 % (1 << 32))
	}
	var b graph.Builder
	for range edges {
		b.AddEdge(end(), end())
	}
	g, _, err := b.Build(kind)
	return must(g, err)
}

var largeNetwork = sync.OnceValue(func() *graph.Graph {
	if *benchmarkFile == "" {
		return heavyTail(graph.Undirected, 1e6, 5e6)
	}
	g, _, err := graphio.ReadFile(*benchmarkFile, graphio.Options{})
	return must(g, err)
})

// fromDegrees is the model of a network's degrees, given as numbers.
func fromDegrees(g *graph.Graph) Model {
	model := Model{Vertices: g, Formula: "degrees"}
	model.Targets.InOrder = must(newEnsemble(model, nil)).terms.Values(g)
	return model
}

func benchmarkFit(b *testing.B, model Model) {
	var e *Ensemble
	for b.Loop() {
		e = fit(b, model)
	}
	b.ReportMetric(float64(e.engine.Classes()), "classes")
}

func BenchmarkFitDegrees(b *testing.B) { benchmarkFit(b, fromDegrees(largeNetwork())) }

func BenchmarkFitDirected(b *testing.B) {
	benchmarkFit(b, fromDegrees(heavyTail(graph.Directed, 1e6, 5e6)))
}

func BenchmarkFitCovariate(b *testing.B) {
	r := rand.New(rand.NewPCG(2, 2))
	g := withColumns(graph.Undirected, 10_000, map[string]func(int) float64{"x": func(int) float64 { return r.NormFloat64() }})
	model := Model{Vertices: g, Formula: `edges + nodecov("x") + absdiff("x")`, Coef: Values{InOrder: []float64{-6, 0.5, -1}}}
	must(fit(b, model).Sample(b.Context(), Query{Draws: 1}, func(d Draw) error {
		model = Model{Network: d.Graph, Formula: model.Formula}
		return nil
	}))
	benchmarkFit(b, model)
}

// BenchmarkFirstDraw includes all the set-up that later draws share.
func BenchmarkFirstDraw(b *testing.B) {
	model := fromDegrees(largeNetwork())
	for b.Loop() {
		b.StopTimer()
		e := fit(b, model)
		b.StartTimer()
		must(e.Sample(b.Context(), Query{Draws: 1}, func(Draw) error { return nil }))
	}
}

func BenchmarkTriangles(b *testing.B) {
	g := largeNetwork()
	for b.Loop() {
		if _, _, err := Stats(Model{Network: g, Formula: "triangle"}); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkRead(b *testing.B) {
	if *benchmarkFile == "" {
		b.Skip("it needs -network FILE")
	}
	for b.Loop() {
		if _, _, err := graphio.ReadFile(*benchmarkFile, graphio.Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
