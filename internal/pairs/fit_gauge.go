package pairs

import (
	"cmp"
	"slices"

	"github.com/gibbsnet/gibbs/internal/kernel"
	"github.com/gibbsnet/gibbs/internal/term"
)

// ensemble returns the solution, in the gauge that gives tails and heads the same mean field.
func (s *solver) ensemble() *Ensemble {
	e := &Ensemble{design: s.design, at: point{slices.Clone(s.at.coef), s.at.directions}, redundant: s.repeated}
	for _, gauge := range s.gauges {
		kernel.AddScaled(e.at.coef, gauge, -kernel.Dot(s.gaugeFixing(gauge, e.at), closedAsZero(e.at.coef)))
	}
	return e
}

// hasPole reports whether a mean weight is infinite at a finite field.
func (d *design) hasPole() bool {
	return d.Reference == term.Geometric || d.Reference == term.Exponential
}

// nearPole reports whether a gauge is of fields whose sum on a pair must stay below 0. For a heavy
// pair that sum is tiny, and keeps its digits only if both fields are tiny too.
func (d *design) nearPole(gauge []float64) bool {
	return d.hasPole() && d.channel(slices.Index(gauge, 1)) == term.Count
}

// heaviestEnds returns the fields, of a tail and a head, that have the largest sum on a pair; or nil.
func (d *design) heaviestEnds(gauge []float64, at point) []int {
	var ends [2][]int // the two largest of each
	for p, sign := range gauge {
		if sign != 0 && !at.isInfinite(p) {
			two := ends[int(1-sign)/2]
			two = append(two, p)
			slices.SortStableFunc(two, func(p, q int) int { return cmp.Compare(at.coef[q], at.coef[p]) })
			ends[int(1-sign)/2] = two[:min(2, len(two))]
		}
	}
	var best []int
	for _, p := range ends[0] {
		for _, q := range ends[1] {
			isLoop := p%d.count() == q%d.count() && d.members(p) == 1
			if !isLoop && (best == nil || at.coef[p]+at.coef[q] > at.coef[best[0]]+at.coef[best[1]]) {
				best = []int{p, q}
			}
		}
	}
	return best
}

// gaugeFixing returns the w for which w·coef is half the mean finite field of the
// tails less that of the heads; near a pole, only the heaviest pair counts. Then w·gauge = 1, unless one side has no finite field.
func (d *design) gaugeFixing(gauge []float64, at point) []float64 {
	w := make([]float64, len(gauge))
	if ends := d.heaviestEnds(gauge, at); d.nearPole(gauge) && ends != nil {
		w[ends[0]], w[ends[1]] = 0.5, -0.5
		return w
	}
	vertices := map[float64]float64{}
	for p, sign := range gauge {
		if sign != 0 && !at.isInfinite(p) {
			w[p] = sign * d.members(p)
			vertices[sign] += d.members(p)
		}
	}
	for p, sign := range gauge {
		if w[p] != 0 {
			w[p] /= vertices[sign] * float64(len(vertices))
		}
	}
	return w
}
