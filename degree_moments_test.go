package gibbs

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/graphio"
	"github.com/gibbsnet/gibbs/internal/answers"
)

// degreesOf names vertices by their numbers from 0.
func degreesOf(direction Direction, vertices ...int) (factors []Degree) {
	for _, v := range vertices {
		factors = append(factors, Degree{strconv.Itoa(v + 1), direction})
	}
	return factors
}

func jointMoments(t *testing.T, e *Ensemble, factors ...[]Degree) JointMoments {
	t.Helper()
	r, err := e.DegreeMoments(t.Context(), Query{Draws: NoDraws}, slices.Concat(factors...))
	if err != nil {
		t.Fatal(err)
	}
	return r.Products[0].JointMoments
}

func givenModel(t *testing.T, kind graph.Kind, n int, reference Reference, formula string, coef ...float64) *Ensemble {
	t.Helper()
	return fit(t, Model{Vertices: must(graph.Numbered(kind, n)), Reference: reference, Formula: formula, Coef: Values{InOrder: coef}})
}

func TestDegreeCumulantsOfThePaper(t *testing.T) {
	type inputs struct {
		N           int
		Theta       float64
		ThetaVertex []float64 `json:"theta_vertex"`
		ThetaPair   []float64 `json:"Theta_pair"`
	}
	type outputs struct {
		Mean       []float64   `json:"mean_degree"`
		Covariance [][]float64 `json:"cov_degree"`
		Cumulants  []struct {
			Vertices []int
			Value    float64
		} `json:"degree_cumulants"`
	}
	for family, reference := range map[string]Reference{"bernoulli": Bernoulli, "degree_fields": Bernoulli, "pair_fields": Bernoulli, "bosonic": Geometric} {
		answers.Each(t, family, func(t *testing.T, in inputs, want outputs) {
			g := must(graph.Numbered(graph.Undirected, in.N))
			var fields []graphio.Pair
			for k, pair := range allPairs(g) {
				field := in.Theta
				if in.ThetaVertex != nil {
					field = in.ThetaVertex[pair.From] + in.ThetaVertex[pair.To]
				} else if in.ThetaPair != nil {
					field = in.ThetaPair[k]
				}
				fields = append(fields, graphio.Pair{Source: g.ID(int(pair.From)), Target: g.ID(int(pair.To)), Value: field})
			}
			e := fit(t, Model{Vertices: g, Reference: reference, Formula: `edgecov("f")`, Coef: Values{InOrder: []float64{-1}}, PairCovariates: map[string][]graphio.Pair{"f": fields}})
			for i := range in.N {
				answers.Near(t, "a mean", jointMoments(t, e, degreesOf("", i)).Moment, want.Mean[i], 1e-13)
				for j := range in.N {
					answers.Near(t, "a covariance", jointMoments(t, e, degreesOf("", i, j)).Central, want.Covariance[i][j], 1e-13)
				}
			}
			for _, c := range want.Cumulants {
				answers.Near(t, fmt.Sprint(c.Vertices), jointMoments(t, e, degreesOf("", c.Vertices...)).Cumulant, c.Value, 1e-13)
			}
		})
	}
}

func TestDirectedDegreesOfThePaper(t *testing.T) {
	type inputs struct {
		N     int
		Theta float64
		In    []float64 `json:"theta_in"`
		Out   []float64 `json:"theta_out"`
	}
	type outputs struct {
		MeanIn      []float64   `json:"mean_in_degree"`
		MeanOut     []float64   `json:"mean_out_degree"`
		VarianceIn  []float64   `json:"var_in_degree"`
		VarianceOut []float64   `json:"var_out_degree"`
		Covariance  [][]float64 `json:"cov_in_row_out_col"`
	}
	answers.Each(t, "directed", func(t *testing.T, in inputs, want outputs) {
		formula, coef := "edges", []float64{in.Theta}
		if in.In != nil {
			formula, coef = "idegrees + odegrees", slices.Concat(in.In, in.Out)
		}
		for k := range coef {
			coef[k] = -coef[k]
		}
		e := givenModel(t, graph.Directed, in.N, Bernoulli, formula, coef...)
		check := func(want float64, factors ...[]Degree) {
			answers.Near(t, fmt.Sprint(factors), jointMoments(t, e, factors...).Cumulant, want, 1e-13)
		}
		for i := range in.N {
			check(want.MeanIn[i], degreesOf(Incoming, i))
			check(want.MeanOut[i], degreesOf(Outgoing, i))
			check(want.VarianceIn[i], degreesOf(Incoming, i, i))
			check(want.VarianceOut[i], degreesOf(Outgoing, i, i))
			check(0, degreesOf(Outgoing, i, (i+1)%in.N))
			for j := range in.N {
				check(want.Covariance[i][j], degreesOf(Incoming, i), degreesOf(Outgoing, j))
			}
		}
	})
}

// jointMoments uses the definitions. That of a cumulant is a sum over the partitions of the factors.
func (l listing) jointMoments(factors []Degree) (m JointMoments) {
	degrees, moments := make([][]float64, len(l.graphs)), make([]float64, 1<<len(factors))
	for i, g := range l.graphs {
		degrees[i] = make([]float64, len(factors))
		for f, d := range factors {
			for k, edge := range g.Edges() {
				if (g.ID(int(edge.From)) == d.Vertex && d.Direction != Incoming) || (g.ID(int(edge.To)) == d.Vertex && d.Direction != Outgoing) {
					degrees[i][f] += g.Weight(k)
				}
			}
		}
		for set := range moments {
			product := l.p[i]
			for f, k := range degrees[i] {
				if set>>f&1 == 1 {
					product *= k
				}
			}
			moments[set] += product
		}
	}
	for i, product := range l.p {
		for f, k := range degrees[i] {
			product *= k - moments[1<<f]
		}
		m.Central += product
	}
	var partition func(rest int, blocks, product float64)
	partition = func(rest int, blocks, product float64) {
		if rest == 0 {
			m.Cumulant += product * math.Gamma(blocks) * math.Pow(-1, blocks-1)
		}
		for block := rest; block > 0; block = (block - 1) & rest {
			if block&rest&-rest != 0 {
				partition(rest&^block, blocks+1, product*moments[block])
			}
		}
	}
	partition(len(moments)-1, 0, 1)
	m.Moment = moments[len(moments)-1]
	return m
}

func checkRandomProducts(t *testing.T, e *Ensemble, l listing) {
	t.Helper()
	r, g := rand.New(rand.NewPCG(uint64(len(e.Formula())), 2)), e.Vertices()
	for range 8 {
		var factors []Degree
		for among := 1 + r.IntN(g.Len()); len(factors) < 5 && (factors == nil || r.IntN(4) > 0); {
			d := Degree{Vertex: g.ID(g.Len() - 1 - r.IntN(among))}
			if g.Kind() == graph.Directed {
				d.Direction = []Direction{Incoming, Outgoing}[r.IntN(2)]
			}
			factors = append(factors, d)
		}
		got, want := jointMoments(t, e, factors), l.jointMoments(factors)
		checkNear(t, fmt.Sprint("the moment of ", factors), got.Moment, want.Moment, 1e-9)
		checkNear(t, fmt.Sprint("the central moment of ", factors), got.Central, want.Central, 1e-9)
		checkNear(t, fmt.Sprint("the cumulant of ", factors), got.Cumulant, want.Cumulant, 1e-8)
	}
}

func TestDegreeMomentsAgainstListing(t *testing.T) {
	size := func(_ *rand.Rand, kind graph.Kind) int {
		return map[graph.Kind]int{graph.Undirected: 5, graph.Directed: 3, graph.Bipartite: 6}[kind]
	}
	eachRandomFit(t, []Reference{Bernoulli}, 30, size, func(t *testing.T, e *Ensemble) {
		checkRandomProducts(t, e, list(e, allPairs(e.Vertices()), 1))
	})
}

func TestDegreeMomentsOfCounts(t *testing.T) {
	for _, reference := range []Reference{Geometric, Poisson} {
		for _, e := range []*Ensemble{
			givenModel(t, graph.Undirected, 3, reference, "degrees + strengths", 1, -0.5, 2, -1, -0.8, -1.3),
			givenModel(t, graph.Directed, 2, reference, "edges + mutual + ostrengths", 0.7, -1.2, -1.7, -2),
			givenModel(t, graph.Directed, 2, reference, "edges + istrengths", 8, -8, math.Inf(-1)),
			fit(t, Model{Network: network(graph.Directed, "a-b-1 b-a-1"), Reference: reference, Formula: "edges + sum"}),
		} {
			checkRandomProducts(t, e, list(e, allPairs(e.Vertices()), 24))
		}
	}
}

func TestDegreeMomentsByEnumeration(t *testing.T) {
	for kind, formula := range map[graph.Kind]string{graph.Undirected: "edges + triangle + kstar(2)", graph.Directed: "edges + ttriple + istar(2)"} {
		coef := []float64{-0.3, 0.8, -0.2}
		e := givenModel(t, kind, 5-2*int(kind), Bernoulli, formula, coef...)
		l := list(givenModel(t, kind, e.Vertices().Len(), Bernoulli, "edges", 0), allPairs(e.Vertices()), 1)
		for i, g := range l.graphs {
			l.p[i] = math.Exp(floats.Dot(coef, e.terms.Values(g)))
		}
		floats.Scale(1/floats.Sum(l.p), l.p)
		checkRandomProducts(t, e, l)
	}
}

func checkDigits(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-11*math.Abs(want)) {
		t.Errorf("%s: got %.15g, want %.15g", what, got, want)
	}
}

func TestHighOrdersKeepTheirDigits(t *testing.T) {
	power := func(q int) []Degree { return degreesOf("", make([]int, q)...) }
	// One edge: its cumulants are the polynomials c₁ = p and c ↦ p(1−p)c′, here at p = 1/4.
	edge, polynomial := givenModel(t, graph.Undirected, 2, Bernoulli, "edges", -math.Log(3)), []*big.Int{big.NewInt(0), big.NewInt(1)}
	for q := 1; q <= 100; q++ {
		value, next := new(big.Rat), []*big.Int{new(big.Int)}
		for k, c := range polynomial {
			value.Add(value, new(big.Rat).SetFrac(c, new(big.Int).Lsh(big.NewInt(1), uint(2*k))))
			slope := new(big.Int).Mul(c, big.NewInt(int64(k)))
			next[k].Add(next[k], slope)
			next = append(next, slope.Neg(slope))
		}
		if polynomial = next; q%20 == 0 {
			want, _ := value.Float64()
			got := jointMoments(t, edge, power(q))
			checkDigits(t, "an edge's cumulant", got.Cumulant, want)
			checkDigits(t, "an edge's moment", got.Moment, 0.25)
			checkDigits(t, "an edge's central moment", got.Central, 0.25*math.Pow(0.75, float64(q))+0.75*math.Pow(0.25, float64(q)))
		}
	}
	for _, coef := range []float64{-600, -20, -3, 0, 3, 7, 30} {
		got := jointMoments(t, givenModel(t, graph.Undirected, 1e9, Poisson, "sum", coef), power(60))
		checkDigits(t, "a Poisson cumulant", got.Cumulant, (1e9-1)*math.Exp(coef))
	}
	full := givenModel(t, graph.Undirected, 1e9, Bernoulli, "edges", 500)
	checkDigits(t, "the variance in a full graph", jointMoments(t, full, power(2)).Central, (1e9-1)*math.Exp(-500))
	checkDigits(t, "an odd cumulant in a full graph", jointMoments(t, full, power(6), degreesOf("", 7)).Cumulant, -math.Exp(-500))
	opposed := givenModel(t, graph.Directed, 2, Bernoulli, "edges + mutual", 0, -500)
	checkDigits(t, "a rare mutual pair", jointMoments(t, opposed, degreesOf(Incoming, 0, 1)).Moment, math.Exp(-500)/3)
	single := givenModel(t, graph.Undirected, 2, Poisson, "edges + sum", 300, -60)
	checkDigits(t, "the variance of a count that is nearly 1", jointMoments(t, single, power(2)).Cumulant, math.Exp(-60)/2)
	u := 1 / math.Expm1(1e-12)
	condensed := givenModel(t, graph.Undirected, 5, Geometric, "sum", -1e-12)
	checkDigits(t, "a cumulant near the divergence", jointMoments(t, condensed, degreesOf("", 0, 0, 1)).Cumulant, u*(1+u)*(1+2*u))
}

func TestDegreeMomentsFromDraws(t *testing.T) {
	model := Model{Vertices: must(graph.Numbered(graph.Undirected, 6)), Formula: "edges + triangle", Coef: Values{InOrder: []float64{-1, 0.6}}}
	exact := fit(t, model)
	model.Method = MCMC
	chains, products := fit(t, model), [][]Degree{degreesOf("", 0), degreesOf("", 0, 1), degreesOf("", 0, 0, 1, 2)}
	r := must(chains.DegreeMoments(t.Context(), Query{Draws: 4000, Seed: 1}, products...))
	for _, got := range r.Products {
		want := jointMoments(t, exact, got.Factors)
		for _, x := range [][3]float64{
			{got.Moment, want.Moment, got.MCError.Moment}, {got.Central, want.Central, got.MCError.Central}, {got.Cumulant, want.Cumulant, got.MCError.Cumulant},
		} {
			if !(math.Abs(x[0]-x[1]) <= 4*x[2]) {
				t.Errorf("%v: got %g ± %g, want %g", got.Factors, x[0], x[2], x[1])
			}
		}
	}
	independent := math.Sqrt(jointMoments(t, exact, degreesOf("", 0, 0)).Central / 4000)
	if ratio := r.Products[0].MCError.Moment / independent; r.Method != FromDraws || ratio < 0.6 || ratio > 1.6 {
		t.Errorf("by %s, the error of a mean is %.2f times that of independent draws", r.Method, ratio)
	}
	if again := must(chains.DegreeMoments(t.Context(), Query{Options: Options{Threads: 1}, Draws: 4000, Seed: 1}, products...)); !reflect.DeepEqual(r, again) {
		t.Error("the threads change the result")
	}
}

func TestDegreeMomentsRefusals(t *testing.T) {
	pairs, chains := givenModel(t, graph.Undirected, 20, Bernoulli, "edges", 0), givenModel(t, graph.Undirected, 20, Bernoulli, "edges + triangle", -1, 0)
	for _, c := range []struct {
		e       *Ensemble
		factors []Degree
		message string
	}{
		{pairs, nil, "from 1 to 100 factors"},
		{pairs, degreesOf("", make([]int, 101)...), "from 1 to 100 factors"},
		{pairs, degreesOf("", 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16), "16 different degrees"},
		{pairs, degreesOf("", 20), `no vertex "21"`},
		{pairs, degreesOf(Incoming, 0), "has no in-degree"},
		{givenModel(t, graph.Directed, 3, Bernoulli, "edges", 0), degreesOf("", 0), "in:1 or out:1"},
		{chains, degreesOf("", make([]int, 13)...), "up to 12 factors"},
		{chains, degreesOf("", 0), "at least 32"},
	} {
		if _, err := c.e.DegreeMoments(t.Context(), Query{Draws: NoDraws}, c.factors); err == nil || !strings.Contains(err.Error(), c.message) {
			t.Errorf("%v: the error is %v, and lacks %q", c.factors, err, c.message)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := pairs.DegreeMoments(ctx, Query{}, degreesOf("", 0, 1)); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled call returned %v", err)
	}
}
