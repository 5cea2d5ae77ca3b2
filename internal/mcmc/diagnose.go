package mcmc

import (
	"math"

	"github.com/gibbsnet/gibbs/internal/kernel"
)

// Mixing is what some chains' values of one quantity say of it.
type Mixing struct {
	Mean, Variance float64
	// ESS is the number of independent values that would give as good a mean.
	// It is +Inf, and RHat is 1, for a quantity that never changed.
	ESS float64
	// RHat is the spread of all values over that within half a chain.
	RHat float64
}

// Error returns the Monte Carlo error of the mean.
func (m Mixing) Error() float64 { return math.Sqrt(m.Variance / m.ESS) }

// Diagnose splits each series in two, and overwrites them. The autocorrelations count
// the gaps between the halves, and are added in pairs while those are positive and
// falling (Geyer's rule). With under 4 values in a series, ESS and RHat are NaN.
func Diagnose(series [][]float64) Mixing {
	n := len(series[0])
	for _, s := range series {
		n = min(n, len(s))
	}
	if n /= 2; n < 2 {
		return Mixing{math.NaN(), math.NaN(), math.NaN(), math.NaN()}
	}
	var halves [][]float64
	var means []float64
	var m Mixing
	count := float64(2 * len(series))
	for _, s := range series {
		for _, half := range [][]float64{s[len(s)-2*n:][:n], s[len(s)-n:]} {
			var mean float64
			for _, x := range half {
				mean += x - half[0]
			}
			mean = half[0] + mean/float64(n)
			kernel.Affine(half, half, 1, -mean)
			halves, means, m.Mean = append(halves, half), append(means, mean), m.Mean+mean/count
		}
	}
	covariance := func(lag int) (sum float64) {
		for _, half := range halves {
			sum += kernel.Dot(half[lag:], half)
		}
		return sum / (count * float64(n))
	}
	var between float64
	for _, mean := range means {
		between += (mean - m.Mean) * (mean - m.Mean) / (count - 1)
	}
	within := covariance(0) * float64(n) / float64(n-1)
	if m.Variance = covariance(0) + between; m.Variance <= 1e-20*(1e-60+m.Mean*m.Mean) {
		return Mixing{m.Mean, 0, math.Inf(1), 1}
	}
	time, previous := -1.0, math.Inf(1)
	for lag := 0; lag+1 < n; lag += 2 {
		pair := min(previous, 2-(2*within-covariance(lag)-covariance(lag+1))/m.Variance)
		if pair <= 0 {
			break
		}
		time, previous = time+2*pair, pair
	}
	m.ESS, m.RHat = count*float64(n)/max(time, 1), math.Sqrt(m.Variance/within)
	return m
}
