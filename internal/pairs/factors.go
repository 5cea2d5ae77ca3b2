package pairs

import (
	"math"
	"slices"

	"github.com/gibbsnet/gibbs/internal/kernel"
	"github.com/gibbsnet/gibbs/internal/term"
	"github.com/gibbsnet/gibbs/internal/work"
)

// byEnd holds two numbers for each class: one as a row, and one as a column.
type byEnd struct{ row, column []float64 }

// isAdditive reports whether the graphs are simple, and every term adds something
// for each end of an edge, as degrees do. The odds of a pair are then a product,
// and a sweep needs no exponentials.
func (d *design) isAdditive() bool {
	return len(d.inLaw) == 1 && !slices.ContainsFunc(d.uses, func(u use) bool {
		_, ok := u.shape.(term.Affine)
		return !ok
	})
}

// separate writes X·params, for an additive design, as row[a] + column[b].
func (d *design) separate(params []float64) byEnd {
	ends := byEnd{make([]float64, d.count()), make([]float64, d.count())}
	for _, c := range d.lanes[forward].atRow {
		kernel.AddScaled(ends.row, params[d.column(c):], 1)
	}
	for _, c := range d.lanes[forward].atColumn {
		kernel.AddScaled(ends.column, params[d.column(c):], 1)
	}
	for _, u := range d.uses {
		shape := u.shape.(term.Affine)
		kernel.Affine(ends.row, ends.row, 1, params[u.base]*shape.Constant)
		kernel.AddScaled(ends.row, u.keys, params[u.base]*shape.Tail)
		kernel.AddScaled(ends.column, u.keys, params[u.base]*shape.Head)
	}
	return ends
}

// gather is the transpose of separate.
func (d *design) gather(ends byEnd) []float64 {
	sums := make([]float64, d.params())
	for _, c := range d.lanes[forward].atRow {
		kernel.AddScaled(sums[d.column(c):][:d.count()], ends.row, 1)
	}
	for _, c := range d.lanes[forward].atColumn {
		kernel.AddScaled(sums[d.column(c):][:d.count()], ends.column, 1)
	}
	for _, u := range d.uses {
		shape := u.shape.(term.Affine)
		for class, key := range u.keys {
			sums[u.base] += (shape.Constant+shape.Tail*key)*ends.row[class] + shape.Head*key*ends.column[class]
		}
	}
	return sums
}

// factorise returns the two factors of the odds, or nil if there are none or they could overflow.
func (d *design) factorise(p point) *byEnd {
	if !d.isAdditive() || len(p.directions) > 0 {
		return nil
	}
	factors := d.separate(p.coef)
	for _, logs := range [][]float64{factors.row, factors.column} {
		if slices.ContainsFunc(logs, func(x float64) bool { return math.Abs(x) > 100 && !isClosed(x) }) {
			return nil
		}
		kernel.Exp(logs, logs)
	}
	return &factors
}

// evaluateFactors is evaluate for odds that factorise.
func (t *tile) evaluateFactors(factors *byEnd, withLogZ bool) {
	kernel.Odds(t.mean[forward][:t.n], t.cov[forward][forward], t.spare[0], factors.column[t.from:], factors.row[t.row])
	if withLogZ {
		kernel.Log1p(t.logZ[:t.n], t.spare[0])
	}
}

// timesFactors is times for odds that factorise. It is as fast as reading a cache.
func (e *evaluation) timesFactors(run work.Runner, u []float64) ([]float64, error) {
	ends, k := e.separate(u), e.count()
	sums, err := e.sweep(run, 2*k, func(t *tile) func([]float64) {
		return func(sums []float64) {
			sums[t.row] += kernel.AddCurvature(sums[k+t.from:][:t.n], e.factors.column[t.from:], t.weigh(),
				ends.column[t.from:], e.factors.row[t.row], ends.row[t.row])
		}
	})
	return e.gather(byEnd{sums[:k], sums[k:]}), err
}
