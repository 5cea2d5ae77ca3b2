package fields

import (
	"math"

	"github.com/gibbsnet/gibbs/internal/pairs"
	"github.com/gibbsnet/gibbs/internal/term"
	"github.com/gibbsnet/gibbs/internal/toggle"
)

func softplus(x float64) float64 { return max(x, 0) + math.Log1p(math.Exp(-math.Abs(x))) }

// Pair holds what is known of one pair, or its average.
type Pair struct {
	Mean     float64 // number of edges
	Occupied float64 // the probability of any
	LogZ     float64
	Entropy  float64
}

// meanCount returns the mean number of edges on a pair whose fields add up to s.
func meanCount(reference term.Reference, s float64) float64 {
	switch reference {
	case term.Bernoulli:
		return toggle.Logistic(-s)
	case term.Geometric:
		return 1 / math.Expm1(s)
	default:
		return math.Exp(-s)
	}
}

// countVariance returns the variance of a count with some mean. It is also −d mean/ds.
func countVariance(reference term.Reference, mean float64) float64 {
	switch reference {
	case term.Bernoulli:
		return mean * (1 - mean)
	case term.Geometric:
		return mean * (1 + mean)
	default:
		return mean
	}
}

// occupation returns the probabilities that a pair has an edge and has none, each with all its digits.
func occupation(reference term.Reference, s float64) (occupied, empty float64) {
	switch reference {
	case term.Bernoulli:
		return toggle.Logistic(-s), toggle.Logistic(s)
	case term.Geometric:
		return math.Exp(-s), -math.Expm1(-s)
	default:
		rate := math.Exp(-s)
		return -math.Expm1(-rate), math.Exp(-rate)
	}
}

// pairAt solves a pair whose fields add up to s. For Poisson counts it leaves out the mean
// and ln Z, which are both exp(−s) and are averaged in logs.
func pairAt(reference term.Reference, s float64) Pair {
	switch reference {
	case term.Bernoulli:
		odds := math.Exp(-math.Abs(s))
		rest, p := math.Log1p(odds), odds/(1+odds)
		entropy := rest + math.Abs(s)*p
		if s < 0 {
			p = 1 - p
		}
		return Pair{p, p, max(-s, 0) + rest, entropy}
	case term.Geometric:
		mean := meanCount(reference, s)
		logZ := math.Log1p(mean)
		return Pair{mean, mean / (1 + mean), logZ, logZ + s*mean}
	default:
		rate := math.Exp(-s)
		return Pair{Occupied: -math.Expm1(-rate), Entropy: poissonEntropy(rate, -s)}
	}
}

var logFactorials = func() (logs [250]float64) {
	for w := range logs {
		logs[w], _ = math.Lgamma(float64(w + 1))
	}
	return logs
}()

// poissonEntropy sums −P ln P, or for a large rate uses the series in its inverse.
func poissonEntropy(rate, logRate float64) float64 {
	if rate > 100 {
		return (math.Log(2*math.Pi*math.E)+logRate)/2 - pairs.PoissonDeficit(rate)
	}
	p := math.Exp(-rate)
	entropy := p * rate
	for w := 1; w < len(logFactorials) && (float64(w) < rate+1 || p > 1e-18*entropy); w++ {
		p *= rate / float64(w)
		entropy += p * (rate - float64(w)*logRate + logFactorials[w])
	}
	return entropy
}
