package gibbs

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/gibbsnet/gibbs/internal/evidence"
)

// Verdict says how an observed statistic stands to the ensemble, by a two-sided
// test at the 5% level, with no correction for the number of statistics.
// Under 100 draws it rests on z, and an sd from under 20 gives none.
type Verdict string

// The verdicts.
const (
	More      Verdict = "more"
	Less      Verdict = "less"
	Typical   Verdict = "typical"
	Undecided Verdict = "undecided" // there is nothing to compare it with
)

// tails counts the draws at or below an observed value, and at or above it.
type tails struct{ atMost, atLeast float64 }

func (t *tails) add(x, observed float64) {
	tie := math.Abs(x-observed) <= 1e-13*math.Abs(x) // Sums in another order round differently.
	if tie || x < observed {
		t.atMost++
	}
	if tie || x > observed {
		t.atLeast++
	}
}

func (t *tails) pValues(draws int) (low, high float64) {
	return (1 + t.atMost) / float64(1+draws), (1 + t.atLeast) / float64(1+draws)
}

// StatisticTest holds one statistic of the network against the ensemble.
type StatisticTest struct {
	Statistic
	Observed float64
	Mean, SD float64
	Method   Method  // of the mean and sd
	Z        float64 // NaN if the statistic cannot vary
	// PLow and PHigh are the chances of a value at most, and at least, the observed
	// one. From n draws they are (1 + such draws)/(1 + n), and so never 0.
	PLow, PHigh float64
	PMethod     Method
	Verdict     Verdict
}

// compare uses the normal approximation.
func compare(observed float64, m Moments) StatisticTest {
	c := StatisticTest{Statistic: m.Statistic, Observed: observed, Mean: m.Mean, SD: math.Sqrt(m.Variance), Method: m.Method, PMethod: Normal}
	if m.Method == FromDraws && c.SD <= 1e-13*math.Abs(m.Mean) { // Sums in another order round differently.
		c.SD = 0
	}
	gap := observed - m.Mean
	if math.Abs(gap) <= 1e-11*(math.Abs(observed)+c.SD) { // As near as a fit comes.
		gap = 0
	}
	c.Z = gap / c.SD
	c.PLow, c.PHigh = distuv.UnitNormal.CDF(c.Z), distuv.UnitNormal.CDF(-c.Z)
	switch {
	case math.IsNaN(c.SD):
		c.PMethod = NotComputed
	case c.SD == 0:
		if c.Z = math.NaN(); math.Abs(gap) < 1e-9 {
			c.PLow, c.PHigh = 1, 1
		}
	}
	c.Verdict = verdict(c.PLow, c.PHigh)
	return c
}

// useDraws takes the p-values from some, if there are any.
func (c *StatisticTest) useDraws(counts tails, draws int) {
	if math.IsNaN(c.Observed) {
		c.PLow, c.PHigh, c.PMethod, c.Verdict = math.NaN(), math.NaN(), NotComputed, Undecided
	} else if draws > 0 {
		c.PLow, c.PHigh = counts.pValues(draws)
		switch c.PMethod = FromDraws; {
		case c.Method != Exact && draws < evidence.FewestForSpread:
			c.Verdict = Undecided
		case draws >= evidence.FewestForVerdict || (c.Method == FromDraws && !(c.SD > 0)):
			c.Verdict = verdict(c.PLow, c.PHigh)
		}
	}
}

func verdict(pLow, pHigh float64) Verdict {
	const tail = 0.025
	switch {
	case pHigh <= tail:
		return More
	case pLow <= tail:
		return Less
	case math.IsNaN(pLow):
		return Undecided
	}
	return Typical
}
