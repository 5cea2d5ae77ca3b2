package gibbs

import (
	"math"
	"strings"
	"testing"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/pairs"
)

func TestPeelingAgreesWithEnumeration(t *testing.T) {
	inf, g := math.Inf(1), network(graph.Undirected, "a-b b-c c-d d-e e-f a-c")
	for _, model := range []Model{
		{Formula: "edges + kstar(2)"},
		{Formula: "edges + kstar(2) + isolates"},
		{Formula: "density + kstar(1:3) + twopath", Coef: Values{InOrder: []float64{2, -0.4, 0.3, -0.5, 0.1}}},
		{Formula: `meandeg + motif("a-b, c-b, b-d") + degree1.5 + concurrent`, Coef: Values{InOrder: []float64{1, 0.2, -0.3, 0.5}}},
		{Formula: "edges + gwdegree + altkstar(2, fixed=TRUE)", Coef: Values{InOrder: []float64{-1, 0.8, 1.3, 0.2}}},
		{Formula: "edges + degree(1:2) + degrange(3, 5)", Constraint: "bd(minout=1, maxout=3)", Coef: Values{InOrder: []float64{0.3, -1, 0.5, 0.2}}},
		{Formula: "edges + kstar(4)", Coef: Values{InOrder: []float64{0.3, -inf}}},
		{Formula: "edges + degrange(2, 4)", Coef: Values{InOrder: []float64{0.3, inf}}},
	} {
		t.Run(model.Formula, func(t *testing.T) {
			model.Network = g
			e, run := fit(t, model), Options{}.runner(t.Context())
			if err := e.checkDegreeSums(false); err != nil {
				t.Fatal(err)
			}
			got, want := must(degreeSumsEngine{}.totals(e, run, g)), must(e.Solve(t.Context(), Query{Observe: "triangle"}))
			checkNear(t, "ln Z", got.logZ, want.LogPartition, 1e-11)
			checkNear(t, "the entropy", got.entropy, want.Entropy, 1e-11)
			checkNear(t, "the likelihood", got.logLikelihood, must(e.Summary(t.Context(), Options{})).LogLikelihood, 1e-11)
			checkNear(t, "an edge", must(e.peeled(run)).edgeProbability(), must(e.Predict(t.Context(), Query{}, 0, [2]string{"a", "f"})).Asked[0].Probability, 1e-11)

			const draws = 2000
			moments, sums := must(degreeSumsEngine{}.moments(e, run, e.terms.Append(must(e.observe("triangle")).terms...), true)), newTally(e.terms.Len(), false)
			one, _, err := degreeSumsEngine{}.source(e, run)
			for number := range draws {
				sums.add(e.terms.Values(must(must(one, err)(run, 1, number))))
			}
			for k, s := range want.Statistics[:e.terms.Len()] {
				checkNear(t, s.Name, moments.Mean[k], s.Mean, 1e-11)
				checkNear(t, s.Name+" in draws", sums.mean[k], s.Mean, 1e-11+4*math.Sqrt(s.Variance/draws)/(1+math.Abs(s.Mean)))
				for l := range e.terms.Len() {
					checkNear(t, "a covariance of "+s.Name, moments.Covariance[k][l], want.Covariance[k][l], 1e-10)
				}
			}
			if triangles := moments.Mean[e.terms.Len()]; !math.IsNaN(triangles) {
				t.Errorf("the degrees gave a mean of %v triangles", triangles)
			}
		})
	}
}

func TestWhatCannotBePeeled(t *testing.T) {
	ten, karate := must(graph.Numbered(graph.Undirected, 10)), example("karate")
	for message, model := range map[string]Model{
		"undirected simple":  {Vertices: must(graph.Numbered(graph.Directed, 10)), Formula: "ostar(2)", Coef: Values{InOrder: []float64{0}}},
		"no constraint but":  {Vertices: ten, Formula: "kstar(2)", Constraint: "edges(5)", Coef: Values{InOrder: []float64{0}}},
		"which triangle":     {Vertices: ten, Formula: "triangle", Coef: Values{InOrder: []float64{0}}},
		"which motif":        {Vertices: ten, Formula: `motif("a-b, b-c, c-d")`, Coef: Values{InOrder: []float64{0}}},
		"which degree(1, by": {Network: karate, Formula: `degree(1, by="club")`, Coef: Values{InOrder: []float64{0, 0}}},
		"which kstar(2, ":    {Network: karate, Formula: `kstar(2, "club")`, Coef: Values{InOrder: []float64{0}}},
		"which nodematch":    {Network: karate, Formula: `nodematch("club")`, Coef: Values{InOrder: []float64{0}}},
		"up to 25 vertices":  {Network: karate, Formula: "kstar(2)", Coef: Values{InOrder: []float64{0}}},
	} {
		if err := fit(t, model).checkDegreeSums(false); err == nil || !strings.Contains(err.Error(), message) {
			t.Errorf("%s: the error is %v, and lacks %q", model.Formula, err, message)
		}
	}
	odd := fit(t, Model{Vertices: must(graph.Numbered(graph.Undirected, 9)), Formula: "degree(1)", Coef: Values{InOrder: []float64{0}}})
	if odd.checkDegreeSums(true) == nil {
		t.Error("a taper was accepted")
	}
	if _, err := odd.weighDegrees(pairs.Parameters{Coef: []float64{0}, Directions: [][]float64{{1}}}); err == nil || !strings.Contains(err.Error(), "9 odd degrees") {
		t.Errorf("nine vertices of degree 1 gave the error %v", err)
	}
}

func TestDegreeSumsFitAndAreSaved(t *testing.T) {
	truth := fit(t, TwoStar{J: 0.6, B: -0.9}.Model(must(graph.Numbered(graph.Undirected, 12))))
	means := must(truth.Solve(t.Context(), Query{})).means()
	model := Model{Vertices: truth.Vertices(), Formula: truth.Formula(), Targets: Values{InOrder: means}}
	e := fit(t, model)
	found, _ := e.TwoStar()
	checkNear(t, "J", found.J, 0.6, 1e-7)
	checkNear(t, "B", found.B, -0.9, 1e-7)
	if loaded := must(loadText(t, savedText(t, e))); loaded.Engine() != DegreeSums || behaviour(t, loaded) != behaviour(t, e) {
		t.Errorf("the fit changed when it was saved, and has the engine %s", loaded.Engine())
	}
	// With 12 edges, the 2-stars are fewest when every degree is 2.
	model.Targets.InOrder = []float64{12, 11.5}
	if _, err := Fit(t.Context(), model, Options{}); err == nil || !strings.Contains(err.Error(), "no ensemble has these targets") {
		t.Errorf("impossible targets gave %v", err)
	}
}
