package gibbs

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/answers"
)

func along(name string, from, to float64, points int) Axis {
	return Axis{[]Range{{name, from, to}}, points}
}

func sweep(t *testing.T, e *Ensemble, s Sweep) *SweepResult {
	t.Helper()
	result, err := e.Sweep(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// spinodalReach is the distance from B = −J at which the 2-star model's phases end.
func spinodalReach(j float64) float64 {
	y := math.Sqrt(1 - 1/j)
	return j*y - math.Atanh(y)
}

func TestSweepFollowsEachBranchToItsEnds(t *testing.T) {
	branches := map[int][]SweepPoint{}
	for _, p := range sweep(t, twoStarOn(t, billion, 1.5, 0), Sweep{Axes: []Axis{along("B", -2, -1.1, 14)}}).Points {
		branches[p.Branch] = append(branches[p.Branch], p)
		checkNear(t, "the mean-field equation", p.Connectance, (1+math.Tanh(3*p.Connectance+p.At[0]))/2, 1e-8)
		if sparse := p.Connectance < 0.5; math.Abs(p.At[0]+1.5) > 1e-6 && p.Standing != Unstable && (p.Standing == Equilibrium) != (sparse == (p.At[0] < -1.5)) {
			t.Errorf("%+v has the wrong state", p)
		}
	}
	reach := spinodalReach(1.5)
	for branch, ends := range [][2]float64{{-2, -1.5 + reach}, {-1.5 - reach, -1.5 + reach}, {-1.5 - reach, -1.1}} {
		own := branches[branch]
		checkNear(t, "a branch's start", own[0].At[0], ends[0], 1e-7)
		checkNear(t, "a branch's end", own[len(own)-1].At[0], ends[1], 1e-7)
		if slices.ContainsFunc(own, func(p SweepPoint) bool { return (p.Standing == Unstable) != (branch == 1) }) {
			t.Errorf("branch %d is %v", branch, own)
		}
	}
}

func TestSweepTracesThePhaseDiagram(t *testing.T) {
	count := map[bool]int{}
	for _, b := range sweep(t, twoStarOn(t, billion, 0, 0), Sweep{Axes: []Axis{along("J", 0, 2.9, 12), along("B", -3, 0, 12)}}).Boundaries {
		count[b.Spinodal]++
		for _, end := range [][2]float64{b.From, b.To} {
			want := 0.0
			if b.Spinodal {
				want = spinodalReach(end[0])
			}
			checkNear(t, "the distance from B = −J", math.Abs(end[0]+end[1]), want, 1e-6)
		}
	}
	if count[true] < 10 || count[false] < 5 {
		t.Errorf("there are %d pieces of spinodals, and %d of the transition", count[true], count[false])
	}
}

func TestSweepShowsHysteresis(t *testing.T) {
	for name, observe := range map[string]string{"auxiliary fields": "", "toggles": "isolates"} {
		s := Sweep{Query: Query{Observe: observe, Seed: 1, Draws: 30}, Axes: []Axis{along("B", -2.1, -0.9, 3)}, Methods: []Method{MCMC}, Hysteresis: true}
		e := twoStarOn(t, 50, 1.5, 0)
		points := sweep(t, e, s).Points
		for k, want := range []float64{0.017, 0.079, 0.983, 0.983, 0.921, 0.017} {
			checkNear(t, name, points[k].Connectance, want, 0.01)
		}
		s.Threads = 1
		if again := sweep(t, e, s).Points; !reflect.DeepEqual(again[4].Means, points[4].Means) {
			t.Errorf("%s: one thread gives %v, and more %v", name, again[4], points[4])
		}
	}
}

func TestSweepSimulatesWhatItSolves(t *testing.T) {
	karate := fit(t, Model{Network: example("karate"), Formula: "degrees"})
	for _, c := range []struct {
		e       *Ensemble
		axis    Axis
		observe string
		chains  bool
	}{
		{twoStarOn(t, 6, 0, -0.6), along("J", 0, 1.2, 3), "", true},
		{twoStarOn(t, 6, 0, -0.6), along("J", -1, 1, 3), "triangle + degrees", true},
		{withCoef(t, numbered(graph.Undirected, 5), "edges", -0.5), along("clustering", -2, 2, 3), "isolates", false},
		{withCoef(t, numbered(graph.Undirected, 5), "edges + gwesp", -0.5, 0.5, 1), along("gwesp.decay", 0, 2, 3), "", true},
		{karate, along(`nodematch("club")`, -1, 1, 3), "triangle", false},
	} {
		s := Sweep{Query: Query{Observe: c.observe, Seed: 2, Draws: 1000}, Axes: []Axis{c.axis}, Methods: []Method{Exact}}
		s.Draws = 0
		exact := sweep(t, c.e, s)
		if c.chains {
			c.e = fit(t, Model{Vertices: c.e.Vertices(), Formula: c.e.Formula(), Coef: Values{InOrder: c.e.parameters().Coef}, Method: MCMC})
		}
		s.Methods, s.Draws = []Method{MCMC}, 1000
		for i, p := range sweep(t, c.e, s).Points {
			for k, want := range exact.Points[i].Means {
				if math.Abs(p.Means[k]-want) > 4*p.MCErrors[k] || p.MCErrors[k] > 0.2*want {
					t.Errorf("%s at %v: %s is %v ± %v, want %v", c.e.Formula(), p.At, exact.Statistics[k].Name, p.Means[k], p.MCErrors[k], want)
				}
			}
		}
	}
}

func TestSweepRefuses(t *testing.T) {
	e, edges := strauss(t, 30, 1, 2), []Axis{along("edges", -1, 1, 0)}
	for want, s := range map[string]Sweep{
		"one axis or two":         {},
		"none of the model's":     {Axes: []Axis{along("triangel", 0, 1, 0)}},
		"belongs to the 2-star":   {Axes: []Axis{along("J", 0, 1, 0)}},
		"different, finite ends":  {Axes: []Axis{along("edges", 1, 1, 0)}},
		"varied twice":            {Axes: []Axis{along("triangle", 0, 1, 0), along("triangles", 0, 1, 0)}},
		"has 2 statistics":        {Axes: []Axis{along("kstar(2:3)", 0, 1, 0)}},
		"ask for fewer":           {Axes: []Axis{along("edges", 0, 1, 1000), along("triangle", 0, 1, 1000)}},
		"exact method does not":   {Axes: edges, Methods: []Method{Exact}},
		"saddle method does not":  {Axes: edges, Methods: []Method{Saddle}},
		"add mcmc":                {Axes: edges, Methods: []Method{MeanField}, Hysteresis: true},
		"add series":              {Axes: edges, Orders: []int{2}},
		"the time ran out before": {Axes: edges, Query: Query{Options: Options{Deadline: time.Now()}}},
	} {
		if _, err := e.Sweep(t.Context(), s); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	bosons := fit(t, Model{Vertices: e.Vertices(), Formula: "sum", Reference: Geometric, Coef: Values{InOrder: []float64{-1}}})
	if _, err := bosons.Sweep(t.Context(), Sweep{Axes: []Axis{along("sum", -1, 1, 3)}}); !strings.Contains(fmt.Sprint(err), "at sum = 0: geometric counts diverge") {
		t.Error(err)
	}
}

func TestSourceTerms(t *testing.T) {
	type inputs struct {
		Theta      []float64 `json:"theta_vertex"`
		Observable string
		Gamma      float64
	}
	answers.Each(t, "source_term", func(t *testing.T, in inputs, want map[string]float64) {
		coef := Values{InOrder: make([]float64, len(in.Theta))}
		for v, theta := range in.Theta {
			coef.InOrder[v] = -theta
		}
		e, observable := fit(t, Model{Vertices: numbered(graph.Undirected, len(in.Theta)), Formula: "degrees", Coef: coef}), strings.TrimPrefix(in.Observable, "local_")
		solve := func(gamma float64) (*Solution, Moments) {
			s := must(must(e.WithSource(t.Context(), observable, -gamma, Options{})).Solve(t.Context(), Query{}))
			return s, s.Statistics[len(in.Theta)]
		}
		s, own := solve(in.Gamma)
		answers.Near(t, "ln Z", s.LogPartition, want["lnZ"], 1e-12)
		answers.Near(t, "mean", own.Mean, want["mean_observable"], 1e-12)
		_, above := solve(in.Gamma + 1e-4)
		_, below := solve(in.Gamma - 1e-4)
		answers.Near(t, "response", (below.Mean-above.Mean)/2e-4, want["var_observable"], 1e-8)
	})
}

func TestSweepGivesEachOrderOfTheSeries(t *testing.T) {
	e := fit(t, TwoStar{B: -1}.Model(must(graph.Numbered(graph.Undirected, 7))))
	s := sweep(t, e, Sweep{Query: Query{Observe: "clustering"}, Axes: []Axis{along("J", 0.01, 3, 2)}, Methods: []Method{Exact, Series}, Orders: []int{4, 1, 2}})
	exact, gap := s.Points[0], math.Inf(1)
	for k, order := range []int{1, 2, 4} {
		weak, strong := s.Points[2+k], s.Points[5+k]
		// The expansion is in J, so each order gains about two digits.
		next := math.Abs(weak.Connectance - exact.Connectance)
		if weak.Order != order || next > gap/30 || weak.Standing != Equilibrium || !math.IsNaN(weak.Means[2]) {
			t.Errorf("order %d gives %+v, beside %+v", order, weak, exact)
		}
		if gap = next; strong.Order != order {
			t.Errorf("order %d gives %+v", order, strong)
		}
	}
	if notes := strings.Join(s.Notes, " "); !strings.Contains(notes, "no formula for clustering") {
		t.Errorf("the notes are %q", notes)
	}
}

func TestSweepClosesInOnAFork(t *testing.T) {
	const n = 100
	e := fit(t, TwoStar{}.Model(must(graph.Numbered(graph.Undirected, n))))
	s := sweep(t, e, Sweep{Axes: []Axis{{[]Range{{"J", 0, 2}, {"B", 0, -2}}, 12}}, Methods: []Method{MeanField}})
	first := s.Points[slices.IndexFunc(s.Points, func(p SweepPoint) bool { return p.Standing == Unstable })]
	answers.Near(t, "the critical J", first.At[0], (n-1.0)/(n-2), 1e-5)
}
