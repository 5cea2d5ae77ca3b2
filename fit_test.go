package gibbs

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gibbsnet/gibbs/graph"
)

// withColumns makes n vertices with numeric attributes.
func withColumns(kind graph.Kind, n int, columns map[string]func(v int) float64) *graph.Graph {
	var b graph.Builder
	for v := range n {
		b.AddVertex(strconv.Itoa(v + 1))
		for name, value := range columns {
			b.SetAttribute(strconv.Itoa(v+1), name, fmt.Sprint(value(v)))
		}
	}
	g, _, err := b.Build(kind)
	return must(g, err)
}

func where(vertices *graph.Graph, joined func(i, j int) bool) *graph.Graph {
	return vertices.WithEdges(slices.DeleteFunc(allPairs(vertices), func(e graph.Edge) bool { return !joined(int(e.From), int(e.To)) }), nil)
}

// checkByPairs adds up the predictions for every pair, with no use of classes.
func checkByPairs(t *testing.T, e *Ensemble) {
	t.Helper()
	places := allPairs(e.network)
	expected := make([]float64, len(places))
	for i, p := range e.independent.Predict(places) {
		expected[i] = p.Expected
	}
	// With the means as weights, a term that adds counts gives its own mean.
	formula := strings.NewReplacer("edges", "sum", "degrees", "strengths").Replace(e.formula)
	counts := must(newEnsemble(Model{Vertices: e.network, Reference: Poisson, Formula: formula}, nil))
	targets := e.terms.Values(e.network)
	for k, mean := range counts.terms.Values(e.network.WithEdges(places, expected)) {
		checkNear(t, e.terms.Name(k), mean, targets[k], 1e-9)
	}
}

func TestManyClasses(t *testing.T) {
	for _, kind := range kinds {
		for _, reference := range references {
			model := randomModel(rand.New(rand.NewPCG(7, uint64(reference))), kind, reference, 520)
			model.Formula = `degrees + absdiff("y") + nodematch("g", diff=TRUE)`
			if reference != Bernoulli {
				model.Formula = strings.Replace(model.Formula, "degrees", "strengths", 1)
			}
			checkByPairs(t, fit(t, model))
		}
	}
}

// The errors come from conjugate gradients for the globals alone, and from one
// factorisation when the fields' are wanted too.
func TestBothRoutesToStandardErrors(t *testing.T) {
	model := randomModel(rand.New(rand.NewPCG(2, 2)), graph.Directed, Bernoulli, 350)
	model.Formula = `degrees + mutual + absdiff("y")`
	e := fit(t, model)
	run := Options{}.runner(t.Context())
	iterative, direct := must(e.independent.Errors(run, false)), must(e.independent.Errors(run, true))
	for k := e.terms[1].First; k < e.terms.Len(); k++ {
		checkNear(t, e.terms.Name(k), iterative.StdError[k]/direct.StdError[k], 1, 1e-8)
	}
}

// The pseudo-inverse gives the errors in the gauge where tails and heads have equal sums.
func TestErrorsOfDirectedFields(t *testing.T) {
	g := network(graph.Directed, "a-b b-c c-d d-e e-f f-a a-c b-d d-a e-b a-d")
	e := fit(t, Model{Network: g, Formula: "degrees"})
	n := g.Len()
	information := mat.NewDense(2*n, 2*n, nil)
	for _, p := range e.independent.Predict(allPairs(g)) {
		x := mat.NewVecDense(2*n, nil)
		x.SetVec(int(p.From), 1)
		x.SetVec(n+int(p.To), 1)
		information.RankOne(information, p.Probability*(1-p.Probability), x, x)
	}
	gauge := mat.NewVecDense(2*n, append(slices.Repeat([]float64{1}, n), slices.Repeat([]float64{-1}, n)...))
	information.RankOne(information, 1/float64(2*n), gauge, gauge)
	if err := information.Inverse(information); err != nil {
		t.Fatal(err)
	}
	var imbalance float64
	for k, f := range must(e.Summary(t.Context(), Options{})).Fields {
		checkNear(t, f.Kind+f.Vertex, f.StdError*f.StdError, information.At(k, k)-1/float64(2*n), 1e-9)
		imbalance += gauge.AtVec(k) * f.Coef
	}
	checkNear(t, "out-fields less in-fields", imbalance, 0, 1e-12)
}

func TestBoundariesOfLargeNetworks(t *testing.T) {
	const n = 600
	r := rand.New(rand.NewPCG(3, 3))
	position := make([]float64, n)
	for v := range position {
		position[v] = r.Float64()
	}
	columns := map[string]func(int) float64{"y": func(v int) float64 { return position[v] }, "g": func(v int) float64 { return float64(v % 3) }}
	chance := func(i, j int) bool { return r.Float64() < position[i]*position[j] }
	for _, c := range []struct {
		name, formula string
		kind          graph.Kind
		joined        func(i, j int) bool
		forced        func(i, j int) bool // nil for all pairs
	}{
		{"threshold graph", "degrees", graph.Undirected, func(i, j int) bool { return i+j > n }, nil},
		{"ranking", "degrees", graph.Directed, func(i, j int) bool { return i < j }, nil},
		{"complete", "degrees", graph.Directed, func(_, _ int) bool { return true }, nil},
		{"empty", `edges + nodecov("y")`, graph.Undirected, func(_, _ int) bool { return false }, nil},
		{"separated by distance", `edges + absdiff("y")`, graph.Undirected, func(i, j int) bool { return math.Abs(position[i]-position[j]) < 0.1 }, nil},
		{
			"full and isolated vertices", `degrees + absdiff("y")`, graph.Undirected,
			func(i, j int) bool { return j < n-2 && (i < 2 || chance(i, j) || r.IntN(8) == 0) }, func(i, j int) bool { return i < 2 || j >= n-2 },
		},
		{
			"clique and independent set", "degrees", graph.Undirected,
			func(i, j int) bool { return j < n/2 || (i < n/2 && r.Float64() < 0.1+0.8*position[i]*position[j]) }, func(i, j int) bool { return (i < n/2) == (j < n/2) },
		},
		{
			"groups with no edge between them", `degrees + nodematch("g")`, graph.Directed,
			func(i, j int) bool { return i%3 == j%3 && (chance(i, j) || r.IntN(8) == 0) }, func(i, j int) bool { return i%3 != j%3 },
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			g := where(withColumns(c.kind, n, columns), c.joined)
			e := fit(t, Model{Network: g, Formula: c.formula})
			checkByPairs(t, e)
			for _, p := range e.independent.Predict(allPairs(g)) {
				if want := c.forced == nil || c.forced(int(p.From), int(p.To)); want != (p.Probability == 0 || p.Probability == 1) {
					t.Fatalf("pair %v has probability %v; notes: %v", p.Edge, p.Probability, e.notes)
				}
			}
			if s := must(e.Summary(t.Context(), Options{})); c.forced == nil {
				checkNear(t, "log-likelihood", s.LogLikelihood, 0, 1e-7)
			} else {
				checkNear(t, "log-likelihood against entropy", s.LogLikelihood, -s.Entropy, 1e-9)
			}
		})
	}
}

// Mean degrees k are possible exactly when Σ_S k − Σ_T k ≤ |S|(n − 1 − |T|) for all
// disjoint S and T, and it is enough to try the largest against the smallest.
func TestPossibleDegreesAreThoseOfThePolytope(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	outcomes := map[bool]int{}
	for range 400 * *effort {
		n, step := 3+r.IntN(6), []float64{1, 0.5, 0.001}[r.IntN(3)]
		k := make([]float64, n)
		for v := range k {
			k[v] = step * math.Round(r.Float64()*float64(n-1)/step)
		}
		slices.Sort(k)
		possible := true
		for small := 0; small <= n; small++ {
			for large := 0; small+large <= n; large++ {
				possible = possible && floats.Sum(k[n-large:])-floats.Sum(k[:small]) <= float64(large*(n-1-small))+1e-9
			}
		}
		_, err := Fit(t.Context(), Model{Vertices: must(graph.Numbered(graph.Undirected, n)), Formula: "degrees", Targets: Values{InOrder: k}}, Options{})
		if outcomes[possible]++; (err == nil) != possible || (err != nil && !errors.Is(err, ErrImpossible)) {
			t.Errorf("degrees %v are possible: %v, but the fit gave: %v", k, possible, err)
		}
	}
	if min(outcomes[true], outcomes[false]) < 50 {
		t.Errorf("the cases are lopsided: %v", outcomes)
	}
}

func TestDisturbedTargetsAreMetOrRefused(t *testing.T) {
	eachRandomFit(t, references, 40, func(r *rand.Rand, _ graph.Kind) int { return 4 + r.IntN(6) }, func(t *testing.T, e *Ensemble) {
		if e.Reference() == Poisson && strings.Contains(e.formula, "degrees") {
			t.Skip("beside degrees, Poisson counts can approach a boundary too slowly")
		}
		targets := e.terms.Values(e.network)
		last := len(targets) - 1
		targets[last] += []float64{0.3, -0.3, 2, -2, 0.001}[len(e.network.Edges())%5]
		model := Model{Vertices: e.network, Reference: e.Reference(), Formula: e.formula, PairCovariates: e.covariates, Targets: Values{InOrder: targets}}
		other, err := Fit(t.Context(), model, Options{})
		if err != nil {
			if !errors.Is(err, ErrImpossible) {
				t.Error(err)
			}
			return
		}
		for k, m := range must(other.Solve(t.Context(), Query{})).Statistics {
			checkNear(t, m.Name, m.Mean, targets[k], 1e-8)
		}
	})
}

func TestClosedForms(t *testing.T) {
	// The reciprocity model, on more pairs than 32 bits count.
	const n, edges, mutual = 1e6, 7e6, 1.5e6
	e := fit(t, Model{Vertices: must(graph.Numbered(graph.Directed, n)), Formula: "edges + mutual", Targets: Values{ByName: map[string]float64{"mutual": mutual, "edges": edges}}})
	const dyads = n * (n - 1) / 2
	const c, u = edges / (2 * dyads), mutual / dyads
	s := must(e.Solve(t.Context(), Query{}))
	checkNear(t, "edges", e.independent.Parameters().Coef[0], math.Log((c-u)/(1-2*c+u)), 1e-11)
	checkNear(t, "mutual", e.independent.Parameters().Coef[1], math.Log(u*(1-2*c+u)/((c-u)*(c-u))), 1e-11)
	checkNear(t, "ln Z", s.LogPartition, -dyads*math.Log1p(u-2*c), 1e-11)
	checkNear(t, "variance of edges", s.Covariance[0][0], 2*dyads*(c+u-2*c*c), 1e-11)
	checkNear(t, "covariance", s.Covariance[0][1], 2*dyads*u*(1-c), 1e-11)

	// The Bernoulli graph's 2-stars and triangles, on a billion vertices.
	const big, p = 1e9, 3e-9
	e = fit(t, Model{Vertices: must(graph.Numbered(graph.Undirected, big)), Formula: "edges", Coef: Values{InOrder: []float64{math.Log(p / (1 - p))}}})
	s = must(e.Solve(t.Context(), Query{Observe: "kstar(2) + triangle"}))
	const stars, triangles = big * (big - 1) * (big - 2) * p * p / 2, big * (big - 1) * (big - 2) * p * p * p / 6
	checkNear(t, "mean 2-stars", s.Statistics[1].Mean, stars, 1e-12)
	checkNear(t, "variance of 2-stars", s.Statistics[1].Variance, stars*(1-p)*(1+(4*big-9)*p), 1e-12)
	checkNear(t, "mean triangles", s.Statistics[2].Mean, triangles, 1e-12)
	checkNear(t, "variance of triangles", s.Statistics[2].Variance, triangles*(1-p)*(1+p+(3*big-8)*p*p), 1e-12)

	// One Poisson count, whose entropy has no closed form, by its definition.
	for _, rate := range []float64{1e-6, 0.5, 39, 41, 299, 301, 5000} {
		e = fit(t, Model{Vertices: must(graph.Numbered(graph.Undirected, 2)), Reference: Poisson, Formula: "sum", Targets: Values{InOrder: []float64{rate}}})
		var entropy float64
		for w := 0.0; w < 2*rate+100; w++ {
			logFactorial, _ := math.Lgamma(w + 1)
			logP := w*math.Log(rate) - rate - logFactorial
			entropy -= math.Exp(logP) * logP
		}
		checkNear(t, fmt.Sprint("entropy at rate ", rate), must(e.Solve(t.Context(), Query{})).Entropy, entropy, 1e-9)
	}
}

func TestRescalingACovariateRescalesItsCoefficient(t *testing.T) {
	karate := example("karate")
	var first Coefficient
	for i, scale := range []float64{1, 1e6, 1e-6, 1e15, -1e-12} {
		g := withColumns(graph.Undirected, 34, map[string]func(int) float64{"x": func(v int) float64 { return scale * float64(v*v%11) }})
		e := fit(t, Model{Network: g.WithEdges(karate.Edges(), nil), Formula: `edges + nodecov("x") + absdiff("x")`})
		c := must(e.Summary(t.Context(), Options{})).Terms[1]
		if i == 0 {
			first = c
		}
		checkNear(t, "coefficient", c.Coef*scale, first.Coef, 1e-11)
		checkNear(t, "standard error", c.StdError*math.Abs(scale), first.StdError, 1e-11)
	}
}

func TestHeavyWeights(t *testing.T) {
	lesmis := example("lesmis")
	for _, reference := range references[1:] {
		for _, power := range []float64{1, 3, 6} {
			weights := slices.Clone(lesmis.Weights())
			for i := range weights {
				weights[i] = math.Pow(weights[i], power)
			}
			checkByPairs(t, fit(t, Model{Network: lesmis.WithEdges(lesmis.Edges(), weights), Reference: reference, Formula: "strengths"}))
		}
	}
}

func TestRefusals(t *testing.T) {
	karate, five := example("karate"), must(graph.Numbered(graph.Undirected, 5))
	list := func(x ...float64) Values { return Values{InOrder: x} }
	for want, model := range map[string]Model{
		"edges and density are collinear":          {Network: karate, Formula: "edges + density"},
		"edges and degrees are collinear":          {Network: karate, Formula: "edges + degrees"},
		"degrees and sociality are collinear":      {Network: karate, Formula: "degrees + sociality"},
		`degrees and nodefactor("club") are coll`:  {Network: karate, Formula: `degrees + nodematch("club") + nodefactor("club")`},
		"add sum or strengths":                     {Network: karate, Formula: "degrees", Reference: Geometric},
		"has weight 0.5":                           {Network: network(graph.Undirected, "a-b-0.5 b-c"), Formula: "sum", Reference: Poisson},
		"can only go from 0 to 10":                 {Vertices: five, Formula: "edges", Targets: list(11)},
		"has 2 values, but the formula needs 1":    {Vertices: five, Formula: "edges", Targets: list(1, 2)},
		`"egdes" (did you mean "edges"?)`:          {Vertices: five, Formula: "edges", Targets: Values{ByName: map[string]float64{"egdes": 1}}},
		"no network to take edges from":            {Vertices: five, Formula: "edges"},
		"both coefficients and targets":            {Vertices: five, Formula: "edges", Targets: list(1), Coef: list(1)},
		`diverge unless`:                           {Vertices: five, Formula: "sum", Reference: Geometric, Coef: list(0)},
		`see the pair "4", "5"`:                    {Vertices: five, Formula: "strengths", Reference: Geometric, Coef: list(-2, -2, -2, 0.1, 0.1)},
		"makes some counts infinite":               {Vertices: five, Formula: "sum", Reference: Poisson, Coef: list(math.Inf(1))},
		"both Inf and -Inf":                        {Network: karate, Formula: `edges + nodematch("club")`, Coef: list(math.Inf(-1), math.Inf(1))},
		"out-degrees add up to 3 and the in-degre": {Vertices: must(graph.Numbered(graph.Directed, 3)), Formula: "degrees", Targets: list(1, 1, 1, 1, 1, 0.5)},
		"as much as mutual = 4 with as little as":  {Vertices: must(graph.Numbered(graph.Directed, 5)), Formula: "edges + mutual", Targets: list(6, 4)},
		"either Network or Vertices":               {Formula: "edges"},
	} {
		if e, err := Fit(t.Context(), model, Options{}); e != nil || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got error %v, want one with %q", model.Formula, err, want)
		}
	}
}

func TestCancellation(t *testing.T) {
	model := randomModel(rand.New(rand.NewPCG(1, 1)), graph.Directed, Bernoulli, 60)
	model.Formula = `degrees + mutual + absdiff("y")`
	for stopAt := 1; ; stopAt++ {
		ctx, cancel := context.WithCancel(t.Context())
		reports := 0
		options := Options{Progress: func(string, int, int) {
			if reports++; reports == stopAt {
				cancel()
			}
		}}
		e, err := Fit(ctx, model, options)
		if err == nil {
			_, err = e.Test(ctx, Query{Options: options, Draws: 100})
		}
		if cancel(); reports < stopAt {
			return
		}
		if !errors.Is(err, context.Canceled) {
			t.Fatalf("cancelled at report %d, but got error %v", stopAt, err)
		}
	}
}
