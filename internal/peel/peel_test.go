package peel

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/gibbsnet/gibbs/internal/answers"
	"github.com/gibbsnet/gibbs/internal/work"
)

func byDegree(n int, f func(k float64) float64) []float64 {
	table := make([]float64, n)
	for k := range table {
		table[k] = f(float64(k))
	}
	return table
}

func edges(k float64) float64    { return k / 2 }
func twoStars(k float64) float64 { return k * (k - 1) / 2 }

func twoStarModel(n int, j, b float64) []float64 {
	return byDegree(n, func(k float64) float64 { return j*k*k/float64(n-1) + b*k })
}

func solve(t testing.TB, logWeights []float64, tables ...[]float64) (s *Solution, mean []float64, covariance [][]float64) {
	t.Helper()
	run := work.Runner{Context: t.Context()}
	s, err := Solve(run, logWeights)
	if err == nil {
		mean, covariance, err = s.Moments(run, tables)
	}
	if err != nil {
		t.Fatal(logWeights, err)
	}
	return s, mean, covariance
}

func checkDigits(t *testing.T, name string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-10*math.Abs(want)) {
		t.Errorf("%s is %.15g, want %.15g", name, got, want)
	}
}

func TestTwoStarAnswers(t *testing.T) {
	answers.Each(t, "two_star_exact", func(t *testing.T, in struct{ N int }, want map[string]float64) {
		n := in.N
		for _, logWeights := range [][]float64{
			twoStarModel(n, want["J"], want["B"]),
			byDegree(n, func(k float64) float64 { return want["alpha"]*twoStars(k) - want["theta"]*edges(k) }),
		} {
			s, mean, cov := solve(t, logWeights, byDegree(n, edges), byDegree(n, twoStars))
			centred := byDegree(n, func(k float64) float64 { return k - 2*mean[0]/float64(n) })
			got := map[string]float64{
				"lnZ": s.LogZ, "entropy": s.Entropy, "mean_m": mean[0], "mean_s": mean[1], "var_m": cov[0][0], "cov_m_s": cov[0][1], "var_s": cov[1][1],
				"J": want["J"], "B": want["B"], "theta": want["theta"], "alpha": want["alpha"], // These made the weights.
			}
			for k, x := range centred {
				got["degree_variance"] += s.Degree[k] * x * x
				got["degree_covariance"] += x * floats.Dot(s.Pair[k], centred)
			}
			for name, x := range want {
				answers.Near(t, name, got[name], x, 1e-11)
			}
		}
	})
}

// enumerate returns every graph's degrees and probability, by the bits of its pairs, and ln Z.
func enumerate(logWeights []float64) (degrees [][]int, p []float64, logZ float64) {
	n := len(logWeights)
	for g := range 1 << (n * (n - 1) / 2) {
		own, logWeight := make([]int, n), 0.0
		for j := range n {
			for i := range j {
				own[i] += g >> place(i, j) & 1
				own[j] += g >> place(i, j) & 1
			}
		}
		for _, k := range own {
			logWeight += logWeights[k]
		}
		degrees, p = append(degrees, own), append(p, logWeight)
	}
	logZ = floats.LogSumExp(p)
	for g := range p {
		p[g] = math.Exp(p[g] - logZ)
	}
	return degrees, p, logZ
}

func place(i, j int) int { return j*(j-1)/2 + i }

func randomModel(r *rand.Rand, n int, scale float64) []float64 {
	return byDegree(n, func(float64) float64 {
		if r.IntN(5) == 0 {
			return math.Inf(-1)
		}
		return scale * r.NormFloat64()
	})
}

func TestAgainstEnumeration(t *testing.T) {
	for seed := range 200 {
		r := rand.New(rand.NewPCG(uint64(seed), 1))
		n := 2 + seed%5
		logWeights := randomModel(r, n, []float64{1, 1, 10, 50}[r.IntN(4)])
		degrees, p, logZ := enumerate(logWeights)
		if math.IsInf(logZ, -1) {
			if _, err := Solve(work.Runner{Context: t.Context()}, logWeights); !errors.Is(err, errNoGraph) {
				t.Errorf("%v allows no graph, but the error is %v", logWeights, err)
			}
			continue
		}
		tables := [][]float64{byDegree(n, edges), byDegree(n, func(float64) float64 { return float64(r.IntN(999)-499) / 64 })}
		s, mean, cov := solve(t, logWeights, tables...)
		answers.Near(t, "ln Z", s.LogZ, logZ, 1e-12)
		values, entropy := [2][]float64{make([]float64, len(p)), make([]float64, len(p))}, 0.0
		for a, x := range values {
			for g := range p {
				for _, k := range degrees[g] {
					x[g] += tables[a][k]
				}
			}
			answers.Near(t, "a mean", mean[a], floats.Dot(p, x), 1e-11)
			floats.AddConst(-x[floats.MaxIdx(p)], x)
			floats.AddConst(-floats.Dot(p, x), x)
		}
		var want [2][2]float64
		for g, share := range p {
			for k := range 4 {
				want[k/2][k%2] += share * values[k/2][g] * values[k%2][g]
			}
			entropy -= share * math.Log(max(share, 1e-300))
		}
		answers.Near(t, "the entropy", s.Entropy, entropy, 1e-11)
		for k := range 4 {
			if a, b := k/2, k%2; !(math.Abs(cov[a][b]-want[a][b]) <= 1e-9*math.Sqrt(want[a][a])*math.Sqrt(want[b][b])+1e-250) {
				t.Errorf("%v: covariance %d, %d is %g, want %g", logWeights, a, b, cov[a][b], want[a][b])
			}
		}
	}
}

func TestNearlyFullOrEmpty(t *testing.T) {
	const n, pairs = 16, 120
	for _, coef := range []float64{-500, -40, 0.3, 40, 500} {
		s, mean, cov := solve(t, byDegree(n, func(k float64) float64 { return coef * edges(k) }), byDegree(n, edges))
		p, q := 1/(1+math.Exp(-coef)), 1/(1+math.Exp(coef))
		answers.Near(t, "ln Z", s.LogZ, -pairs*math.Log(q), 1e-13)
		checkDigits(t, "the mean", mean[0], pairs*p)
		checkDigits(t, "the variance", cov[0][0], pairs*p*q)
	}
	for _, coef := range []float64{500, 1e60} {
		s, mean, _ := solve(t, byDegree(n, func(k float64) float64 { return coef * twoStars(k) }), byDegree(n, edges))
		checkDigits(t, "ln Z", s.LogZ, coef*n*twoStars(n-1))
		checkDigits(t, "the mean", mean[0], pairs)
	}
}

// With an odd number of vertices of degree 1 or 0, one at least is isolated. Three are, in (n−1)/6 times as many graphs.
func TestNearlyConstantSum(t *testing.T) {
	const n, coef = 15, 250
	logWeights, isolates := slices.Repeat([]float64{math.Inf(-1)}, n), make([]float64, n)
	logWeights[0], logWeights[1], isolates[0] = 0, coef, 0.1
	_, mean, cov := solve(t, logWeights, isolates, byDegree(n, edges))
	three := (n - 1) / 6.0 * math.Exp(-2*coef)
	checkDigits(t, "the mean", mean[0], 0.1)
	checkDigits(t, "the variance", cov[0][0], 0.04*three)
	checkDigits(t, "the covariance", cov[0][1], -0.2*three)
	checkDigits(t, "the variance of the edges", cov[1][1], three)
}

func TestDrawsFollowTheLaw(t *testing.T) {
	const draws = 40_000
	for _, logWeights := range [][]float64{{0.5, 0}, {0, 0.4, -0.3, 1}, {0.3, math.Inf(-1), 0, 0.5, 1}, {0, 500, 0, 499.5, 0}} {
		sampler, err := NewSampler(work.Runner{Context: t.Context()}, logWeights)
		if err != nil {
			t.Fatal(err)
		}
		_, p, _ := enumerate(logWeights)
		counts := make([]float64, len(p))
		for number := range draws {
			g := 0
			for _, e := range sampler.Draw(1, number) {
				g += 1 << place(int(e.From), int(e.To))
			}
			counts[g]++
		}
		chi, cells := 0.0, 0.0
		for g, count := range counts {
			if want := draws * p[g]; want > 1e-9 {
				chi, cells = chi+(count-want)*(count-want)/want, cells+1
			} else if count > 0 {
				t.Errorf("%v: drew the graph %b, which has no weight", logWeights, g)
			}
		}
		if tail := (distuv.ChiSquared{K: cells - 1}).Survival(chi); tail < 1e-3 {
			t.Errorf("%v: chi-squared is %.0f on %.0f graphs", logWeights, chi, cells)
		}
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	var results []any
	for _, threads := range []int{1, 5} {
		run, logWeights := work.Runner{Context: t.Context(), Threads: threads}, twoStarModel(20, 1, -1)
		s, err := Solve(run, logWeights)
		sampler, samplerErr := NewSampler(run, logWeights)
		if err := errors.Join(err, samplerErr); err != nil {
			t.Fatal(err)
		}
		results = append(results, []any{s, sampler.Draw(3, 7)})
	}
	if !reflect.DeepEqual(results[0], results[1]) {
		t.Error("one thread and five disagree")
	}
}

func TestRefusals(t *testing.T) {
	for _, logWeights := range [][]float64{{0}, make([]float64, MostVertices+1), {0, math.NaN()}, {0, math.Inf(1)}, {0, 1e20, 0}} {
		if _, err := Solve(work.Runner{Context: t.Context()}, logWeights); err == nil {
			t.Errorf("%v was solved", logWeights)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	run := work.Runner{Context: ctx, Progress: func(string, int, int) { cancel() }}
	if _, err := Solve(run, make([]float64, MostVertices)); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled sum returned %v", err)
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, n := range []int{16, 20, 22, MostVertices} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				solve(b, twoStarModel(n, 0.5, -0.8))
			}
		})
	}
}
