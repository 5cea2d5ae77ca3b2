package pairs

import (
	"math"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/kernel"
	"github.com/gibbsnet/gibbs/internal/term"
	"github.com/gibbsnet/gibbs/internal/work"
)

// With real weights, the terms on occupied pairs are a model of their own, with probabilities p.
// Each edge then has an exponential weight of rate −β, and β minimises Σ p ln(−1/β) − β·targets,
// which gives the weights the greatest entropy given the edges (Parisi, Squartini and Garlaschelli
// 2020). That sum takes the place of the weights' ln Z.

// sumExponential leaves the odds as they are.
func (t *tile) sumExponential(way int) {
	alpha, beta := t.eta[way][:t.n], t.eta[forwardCount+way][:t.n]
	odds, size := t.odds[way][:t.n], t.countMean[way][:t.n]
	kernel.Reciprocal(size, beta, -1, 0)
	for i, b := range beta {
		switch odds[i] = alpha[i]; {
		case isClosed(alpha[i]) || isClosed(b) || (t.masked && t.allowed[i]&occupiedStates[way] == 0):
			odds[i], size[i] = closed, 1
		case b > -1e-100:
			t.diverged, size[i] = i, 1
		}
		if t.complete && !isClosed(odds[i]) {
			odds[i] = -closed
		}
	}
	kernel.Mul(t.countVariance[way][:t.n], size, size)
}

// addLogRates adds the weights' part to ln Z.
func (t *tile) addLogRates() {
	if t.complete {
		clear(t.logZ[:t.n])
	}
	for way := range t.ways() {
		logs := t.spare[0][:t.n]
		logarithms(logs, t.spare[1], t.countMean[way])
		kernel.AddMul(t.logZ[:t.n], t.mean[way], logs)
	}
}

// logarithms sets dst[i] = ln x[i] = ln(1 + x) − ln(1 + 1/x), which the vector code gives in full for any size.
func logarithms(dst, spare, x []float64) {
	spare = spare[:len(dst)]
	kernel.Reciprocal(spare, x, 1, 0)
	kernel.Log1p(spare, spare)
	kernel.Log1p(dst, x)
	kernel.AddScaled(dst, spare, -1)
}

// overMeanRates returns the sum of ln(−β) over the edges of a network, less its mean.
func (e *Ensemble) overMeanRates(run work.Runner, network *graph.Graph) (float64, error) {
	if e.complete {
		return 0, nil // Every pair has a weight, which may be 0.
	}
	excess, err := e.meanLogSizes(run)
	for _, law := range e.Laws(network.Edges()) {
		excess -= math.Log(law.size)
	}
	return excess, err
}

// meanLogSizes returns the mean of the sum of ln(−1/β) over the edges.
func (e *Ensemble) meanLogSizes(run work.Runner) (float64, error) {
	if m, err := e.newMeshed(run, e.factorise(e.at), []int{logMeanWeight}, request{}); err != nil {
		return 0, err
	} else if m != nil {
		return m.total(logMeanWeight), nil
	}
	sums, err := e.sweep(run, 1, func(t *tile) func([]float64) {
		return func(sums []float64) {
			t.evaluate(e.at, false)
			clear(t.logZ[:t.n])
			t.addLogRates()
			sums[0] += kernel.Dot(t.weigh(), t.logZ)
		}
	})
	return sums[0], err
}

// startRates scales each field of the start by how far its mean is from its target.
func (s *solver) startRates(p point) error {
	l := s.levelOf(term.Count)
	e, err := s.evaluate(s.run, p, request{skipLogZ: true})
	if err != nil {
		return err
	}
	var mean, target float64
	for param := range s.start {
		if s.channel(param) == term.Count && !s.fixed[param] && s.start[param] != 0 {
			mean, target = mean+s.start[param]*e.mean[param], target+s.start[param]*s.targets[param]
		}
	}
	for param := range s.start {
		if s.channel(param) != term.Count || s.fixed[param] || !(mean/target > 0) {
			continue
		}
		if ratio := e.mean[param] / s.targets[param]; param < s.fields && l.constant < 0 && ratio > 0 {
			s.start[param] *= ratio
		} else {
			s.start[param] *= mean / target
		}
	}
	return nil
}
