package theory_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/gibbsnet/gibbs"
	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/answers"
	"github.com/gibbsnet/gibbs/theory"
)

var fieldReferences = []gibbs.Reference{gibbs.Bernoulli, gibbs.Geometric, gibbs.Poisson}

func ExampleNewFieldEnsemble() {
	ctx := context.Background()
	wanted, _ := theory.ParseFieldLaw("powerlaw(3, 5, 500)")
	e, _ := theory.NewFieldEnsemble(ctx, theory.FieldModel{Vertices: 10_000, Degrees: wanted, At: []float64{500}})
	s, _ := e.Solve(ctx)
	fmt.Printf("mean degree %.3f; the largest degree needs the field %.3f, and classically %.3f\n",
		s.MeanDegree, s.Curves[0].Field[0], s.Curves[0].ClassicalField[0])
	// Output: mean degree 9.901; the largest degree needs the field -0.560, and classically -0.463
}

func fieldLaw(t *testing.T, text string) *theory.FieldLaw {
	t.Helper()
	l, err := theory.ParseFieldLaw(text)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func fieldTable(t *testing.T, values, weights []float64) *theory.FieldLaw {
	t.Helper()
	l, err := theory.NewFieldLaw(values, weights)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func solveFields(t *testing.T, model theory.FieldModel) (*theory.FieldEnsemble, *theory.FieldSolution) {
	t.Helper()
	e, err := theory.NewFieldEnsemble(t.Context(), model)
	if err != nil {
		t.Fatal(err)
	}
	s, err := e.Solve(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return e, s
}

func checkFieldValues(t *testing.T, name string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) || len(want) == 0 {
		t.Fatalf("%s is %v, want %v", name, got, want)
	}
	for i := range want {
		answers.Near(t, fmt.Sprintf("%s[%d]", name, i), got[i], want[i], tolerance)
	}
}

type fieldInputs struct {
	N              int
	Atoms, Weights []float64
	InOut          [][2]float64 `json:"atoms_in_out"`
	Theta          []float64    `json:"theta_vertex"`
}

type fieldOutputs struct {
	LogZ         float64   `json:"avg_lnZ"`
	Entropy      float64   `json:"avg_entropy"`
	Edges        float64   `json:"avg_mean_m"`
	Probability  float64   `json:"avg_edge_probability"`
	Degree       []float64 `json:"mean_degree_given_atom"`
	In           []float64 `json:"mean_in_degree_given_atom"`
	Out          []float64 `json:"mean_out_degree_given_atom"`
	Distribution []float64 `json:"degree_distribution"`
}

func (want fieldOutputs) checkTotals(t *testing.T, s *theory.FieldSolution) {
	t.Helper()
	checkFieldValues(t, "totals", []float64{s.LogPartition, s.FreeEnergy, s.Entropy, s.Edges}, []float64{want.LogZ, -want.LogZ, want.Entropy, want.Edges}, 1e-13)
}

func TestVertexFieldDistribution(t *testing.T) {
	answers.Each(t, "vertex_field_distribution", func(t *testing.T, in fieldInputs, want fieldOutputs) {
		_, s := solveFields(t, theory.FieldModel{Vertices: in.N, Vertex: fieldTable(t, in.Atoms, in.Weights)})
		want.checkTotals(t, s)
		checkFieldValues(t, "degrees", s.Curves[0].Degree, want.Degree, 1e-13)
		checkFieldValues(t, "distribution", s.Distributions[0].Probability, want.Distribution, 1e-13)
		var free float64
		for a, weight := range in.Weights {
			free += float64(in.N) * weight * s.Curves[0].FreeEnergy[a]
		}
		answers.Near(t, "the vertices' free energies, which count each pair twice", free, -2*want.LogZ, 1e-13)
	})
}

func TestDirectedFieldDistribution(t *testing.T) {
	answers.Each(t, "directed_field_distribution", func(t *testing.T, in fieldInputs, want fieldOutputs) {
		var ins, outs []float64
		for _, atom := range in.InOut {
			ins, outs = append(ins, atom[0]), append(outs, atom[1])
		}
		joint := strings.NewReplacer("[]float64{", "c(", "}", ")").Replace(fmt.Sprintf("table(in=%#v, out=%#v, weights=%#v)", ins, outs, in.Weights))
		for _, model := range []theory.FieldModel{
			{Vertices: in.N, Directed: true, Vertex: fieldLaw(t, joint)},
			{Vertices: in.N, In: fieldTable(t, ins, in.Weights), Out: fieldTable(t, outs, in.Weights)},
		} {
			_, s := solveFields(t, model)
			want.checkTotals(t, s)
			checkFieldValues(t, "in-degrees", s.Curves[0].Degree, want.In, 1e-13)
			checkFieldValues(t, "out-degrees", s.Curves[1].Degree, want.Out, 1e-13)
		}
	})
}

func TestPairFieldDistribution(t *testing.T) {
	answers.Each(t, "pair_field_distribution", func(t *testing.T, in fieldInputs, want fieldOutputs) {
		_, s := solveFields(t, theory.FieldModel{Vertices: in.N, Pair: fieldTable(t, in.Atoms, in.Weights)})
		want.checkTotals(t, s)
		answers.Near(t, "the edge probability", s.EdgeProbability, want.Probability, 1e-13)
		for k, p := range s.Distributions[0].Probability {
			answers.Near(t, "the distribution", p, distuv.Binomial{N: float64(in.N - 1), P: want.Probability}.Prob(float64(k)), 1e-13)
		}
	})
}

// givenFields returns the ensemble of known vertex fields, and its solution.
func givenFields(t *testing.T, theta []float64, reference gibbs.Reference, observe string) (*gibbs.Ensemble, *gibbs.Solution) {
	t.Helper()
	var b graph.Builder
	for v, x := range theta {
		b.AddVertex(fmt.Sprint(v))
		b.SetAttribute(fmt.Sprint(v), "theta", fmt.Sprint(x))
	}
	vertices, _, _ := b.Build(graph.Undirected)
	e, err := gibbs.Fit(t.Context(), gibbs.Model{Vertices: vertices, Formula: `nodecov("theta")`, Reference: reference, Coef: gibbs.Values{InOrder: []float64{-1}}}, gibbs.Options{})
	if err != nil {
		t.Fatal(err)
	}
	s, err := e.Solve(t.Context(), gibbs.Query{Observe: observe})
	if err != nil {
		t.Fatal(err)
	}
	return e, s
}

func TestClassicalLimit(t *testing.T) {
	type outputs struct {
		Fermi     float64   `json:"lnZ_fermionic"`
		Bose      float64   `json:"lnZ_bosonic"`
		Classical float64   `json:"lnZ_classical"`
		Pairs     []float64 `json:"mean_pair_classical"`
		Degrees   []float64 `json:"mean_degree_classical"`
	}
	answers.Each(t, "classical_limit", func(t *testing.T, in fieldInputs, want outputs) {
		for reference, logZ := range []float64{want.Fermi, want.Bose, want.Classical} {
			_, s := givenFields(t, in.Theta, gibbs.Reference(reference), "")
			answers.Near(t, "ln Z", s.LogPartition, logZ, 1e-14)
		}
		e, s := givenFields(t, in.Theta, gibbs.Poisson, "strengths")
		var degrees, means []float64
		var ids [][2]string
		for i := range in.N {
			degrees = append(degrees, s.Statistics[1+i].Mean)
			for j := i + 1; j < in.N; j++ {
				ids = append(ids, [2]string{fmt.Sprint(i), fmt.Sprint(j)})
			}
		}
		predicted, err := e.Predict(t.Context(), gibbs.Query{}, 0, ids...)
		if err != nil {
			t.Fatal(err)
		}
		for _, p := range predicted.Asked {
			means = append(means, p.Expected)
		}
		checkFieldValues(t, "degrees", degrees, want.Degrees, 1e-14)
		checkFieldValues(t, "pairs", means, want.Pairs, 1e-14)

		// A table of every pair's field has the same totals, and each pair's mean as a row.
		var sums []float64
		for i, x := range in.Theta {
			for _, y := range in.Theta[i+1:] {
				sums = append(sums, x+y)
			}
		}
		_, averaged := solveFields(t, theory.FieldModel{Vertices: in.N, Pair: fieldTable(t, sums, nil), At: sums})
		checkFieldValues(t, "averaged ln Z", averaged.LogPartitionUnder[:], []float64{want.Fermi, want.Bose, want.Classical}, 1e-13)
		checkFieldValues(t, "averaged pairs", averaged.Curves[0].DegreeUnder[gibbs.Poisson], want.Pairs, 1e-13)
	})
}

func TestFieldAveragesAreThoseOfEveryAssignment(t *testing.T) {
	atoms, weights := []float64{0.2, 1.1}, []float64{0.3, 0.7}
	_, fermi := solveFields(t, theory.FieldModel{Vertices: 3, Vertex: fieldTable(t, atoms, weights)})
	for _, reference := range fieldReferences {
		want := make([]float64, 4)
		for bits := range 8 {
			a, b, c := bits&1, bits>>1&1, bits>>2
			observe := map[bool]string{true: "edges + density", false: "sum + edges"}[reference == gibbs.Bernoulli]
			_, s := givenFields(t, []float64{atoms[a], atoms[b], atoms[c]}, reference, observe)
			occupied := s.Statistics[min(1+int(reference), 2)].Mean / 3
			for i, x := range []float64{s.LogPartition, s.Entropy, s.Statistics[1].Mean, occupied} {
				want[i] += weights[a] * weights[b] * weights[c] * x
			}
		}
		_, s := solveFields(t, theory.FieldModel{Vertices: 3, Vertex: fieldTable(t, atoms, weights), Reference: reference})
		checkFieldValues(t, reference.String(), []float64{s.LogPartition, s.Entropy, s.Edges, s.EdgeProbability}, want, 1e-12)
		checkFieldValues(t, "the comparison", []float64{fermi.LogPartitionUnder[reference], fermi.EdgesUnder[reference]}, []float64{want[0], want[2]}, 1e-12)
		checkFieldValues(t, "its degrees", fermi.Curves[0].DegreeUnder[reference], s.Curves[0].Degree, 1e-14)
	}
}

// Only one vertex of each draw is counted, so that the counts are independent.
func TestFieldDrawsFollowTheDegreeDistribution(t *testing.T) {
	const draws = 1500
	law := fieldLaw(t, "0.2 + gamma(2, 2)")
	for i, model := range []theory.FieldModel{
		{Vertex: fieldLaw(t, "laplace(0, 2)")},
		{Vertex: law, Reference: gibbs.Geometric},
		{Vertex: law, Reference: gibbs.Poisson, Directed: true},
		{In: law, Out: fieldLaw(t, "uniform(-3, 0)")},
		{Vertex: fieldLaw(t, "table(in=c(-1, 2), out=c(0, -2), weights=c(1, 3))"), Directed: true},
		{Pair: law, Reference: gibbs.Geometric, Directed: true},
		{Degrees: fieldLaw(t, "powerlaw(2, 1, 6)")},
	} {
		model.Vertices = 9
		e, s := solveFields(t, model)
		seen := map[gibbs.Direction][]float64{}
		err := e.Sample(t.Context(), gibbs.Query{Draws: draws, Seed: 1}, func(d theory.FieldDraw) error {
			var in, out float64
			for j, edge := range d.Graph.Edges() {
				if edge.From == 0 {
					out += d.Graph.Weight(j)
				} else if edge.To == 0 {
					in += d.Graph.Weight(j)
				}
			}
			seen["in"], seen["out"], seen[""] = append(seen["in"], in), append(seen["out"], out), append(seen[""], out)
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
		for _, d := range s.Distributions {
			degrees, below := slices.Sorted(slices.Values(seen[d.Direction])), 0.0
			for bin, p := range d.Probability { // Kolmogorov's test, at the level 0.001.
				count, _ := slices.BinarySearch(degrees, d.To[bin]+1)
				if below += p; math.Abs(float64(count)/draws-below) > 1.95/math.Sqrt(draws) {
					t.Errorf("model %d: %d draws have %s degree up to %g, want %.0f", i, count, d.Direction, d.To[bin], draws*below)
				}
			}
		}
	}
}

func TestDirectedFieldsAreDrawnTogetherOrApart(t *testing.T) {
	coin := fieldLaw(t, "table(c(3, 4))")
	for share, model := range map[float64]theory.FieldModel{
		1: {Vertex: coin}, 0.5: {In: coin, Out: coin}, 0: {Vertex: fieldLaw(t, "table(in=c(3, 4), out=c(4, 3))")},
	} {
		model.Vertices, model.Directed = 2000, true
		e, _ := solveFields(t, model)
		var equal float64
		err := e.Sample(t.Context(), gibbs.Query{Seed: 1}, func(d theory.FieldDraw) error {
			for v := range d.In {
				equal += (1 - math.Abs(d.In[v]-d.Out[v])) / 2000
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
		answers.Near(t, "the share of equal fields", equal, share, 0.04)
	}
}

func TestFieldsComeBackFromTheirDegrees(t *testing.T) {
	atoms, weights := []float64{0.05, 0.7, 3, 9}, []float64{0.1, 0.2, 0.3, 0.4}
	for _, reference := range fieldReferences {
		_, forward := solveFields(t, theory.FieldModel{Vertices: 40, Reference: reference, Vertex: fieldTable(t, atoms, weights)})
		_, back := solveFields(t, theory.FieldModel{Vertices: 40, Reference: reference, Degrees: fieldTable(t, forward.Curves[0].Degree, weights)})
		checkFieldValues(t, reference.String(), back.Curves[0].Field, atoms, 1e-11)
		if isExact := back.ClassicalResidual < 1e-12; isExact != (reference == gibbs.Poisson) {
			t.Errorf("under %s the classical fields miss by %g", reference, back.ClassicalResidual)
		}
	}
}

// The fields of a power law are read at the nodes of Simpson's rule, and go forward as a table.
func TestFieldsGiveAPowerLaw(t *testing.T) {
	const steps = 2000
	var degrees, weights []float64
	for i := range steps + 1 {
		k := min(2*math.Pow(200, float64(i)/steps), 400)
		degrees, weights = append(degrees, k), append(weights, float64(2+2*(i%2))*math.Pow(k, -1.5))
	}
	weights[0], weights[steps] = weights[0]/2, weights[steps]/2
	for _, reference := range fieldReferences {
		_, s := solveFields(t, theory.FieldModel{Vertices: 20_000, Reference: reference, Degrees: fieldLaw(t, "powerlaw(2.5, 2, 400)"), At: degrees})
		answers.Near(t, "the residual", s.Residual, 0, 1e-10)
		answers.Near(t, "the mean degree", s.MeanDegree, 3*(math.Pow(2, -0.5)-math.Pow(400, -0.5))/(math.Pow(2, -1.5)-math.Pow(400, -1.5)), 1e-10)
		found := s.Curves[0].Field
		_, forward := solveFields(t, theory.FieldModel{Vertices: 20_000, Reference: reference, Vertex: fieldTable(t, found, weights), At: []float64{found[0], found[1000], found[steps]}})
		checkFieldValues(t, reference.String(), forward.Curves[0].Degree, []float64{2, degrees[1000], 400}, 1e-9)
	}
}

func TestTraceSpansTheFields(t *testing.T) {
	e, _ := solveFields(t, theory.FieldModel{Vertices: 11, In: fieldLaw(t, "table(c(3, 1, 1000))"), Out: fieldLaw(t, "2")})
	in, out := e.SmoothCurves()[0], e.SmoothCurves()[1]
	checkFieldValues(t, "the ends", []float64{in.Field[0], in.Field[199], out.Field[0], out.Field[199]}, []float64{1, 3, 1, 3}, 1e-15)
	for i, x := range in.Field {
		odds := math.Exp(x + 2)
		got := []float64{in.Degree[i], in.DegreeUnder[gibbs.Geometric][i], in.DegreeUnder[gibbs.Poisson][i]}
		checkFieldValues(t, "the degrees", got, []float64{10 / (odds + 1), 10 / (odds - 1), 10 / odds}, 1e-13)
	}
}

func TestWantedDegreesOfZero(t *testing.T) {
	_, s := solveFields(t, theory.FieldModel{Vertices: 101, Degrees: fieldLaw(t, "table(c(0, 10))")})
	checkFieldValues(t, "the fields", s.Curves[0].Field, []float64{1000, math.Ln2}, 1e-12) // The other half has density 1/5.
}

func TestSumsOfCountsThatAreTooSpreadGiveWayToNeighbours(t *testing.T) {
	_, s := solveFields(t, theory.FieldModel{Vertices: 6, Reference: gibbs.Poisson, Pair: fieldLaw(t, "logistic(0, 3)")})
	if d := s.Distributions[0]; !d.Neighbours || !math.IsInf(s.Edges, 1) || !strings.Contains(strings.Join(s.Notes, "\n"), "each neighbour once") {
		t.Fatalf("got %+v", s)
	}
	answers.Near(t, "the probability of all 5", s.Distributions[0].Probability[5], math.Pow(s.EdgeProbability, 5), 1e-12)
}

func TestBadFieldModels(t *testing.T) {
	normal := fieldLaw(t, "normal")
	for want, model := range map[string]theory.FieldModel{
		"exactly one":      {Vertices: 5},
		"needs exactly":    {Vertices: 5, Vertex: normal, Pair: normal},
		"In with Out":      {Vertices: 5, In: normal},
		"from 2 to":        {Vertices: 1, Vertex: normal},
		"no reference":     {Vertices: 5, Vertex: normal, Reference: 7},
		"is empty":         {Vertices: 5, Vertex: &theory.FieldLaw{}},
		"finite":           {Vertices: 5, Vertex: normal, At: []float64{math.NaN()}},
		"with --directed":  {Vertices: 5, Vertex: fieldLaw(t, "table(in=1, out=2)")},
		"down to -Inf":     {Vertices: 5, Vertex: normal, Reference: gibbs.Geometric},
		"down to 0":        {Vertices: 5, In: fieldLaw(t, "uniform(1, 2)"), Out: fieldLaw(t, "-1"), Reference: gibbs.Geometric},
		"from 1 to 2":      {Vertices: 5, Degrees: fieldLaw(t, "uniform(1, 2)"), At: []float64{3}},
		"lose the digits":  {Vertices: 5, Vertex: fieldLaw(t, "normal(0, 1e20)")},
		"tail is so heavy": {Vertices: 5, Vertex: fieldLaw(t, "student(1.01)")},
	} {
		if _, err := theory.NewFieldEnsemble(t.Context(), model); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for text, want := range map[string]string{
		"normal(10, 5)": "0.023 of the wanted degrees is below 0", "0": "every wanted degree is 0", "powerlaw(2.5, 1)": "only 99 others",
		"table(c(1, 90))": "fewer than 50.5", "table(c(0, 49.5))": "lack of partners", "powerlaw(1.2, 1, 98)": "lack of partners",
	} {
		_, err := theory.NewFieldEnsemble(t.Context(), theory.FieldModel{Vertices: 100, Degrees: fieldLaw(t, text)})
		if !errors.Is(err, gibbs.ErrImpossible) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := theory.NewFieldEnsemble(ctx, theory.FieldModel{Vertices: 5, Vertex: normal}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled context gave %v", err)
	}
}

func TestASampleOfFieldsNeedsAVisitor(t *testing.T) {
	law, err := theory.NewFieldLaw([]float64{1}, nil)
	if err != nil {
		t.Fatal(err)
	}
	e, err := theory.NewFieldEnsemble(t.Context(), theory.FieldModel{Vertices: 3, Vertex: law})
	if err != nil {
		t.Fatal(err)
	}
	if e.Sample(t.Context(), gibbs.Query{}, nil) == nil {
		t.Error("draws that go nowhere are accepted")
	}
}
