package fields

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gibbsnet/gibbs/internal/bisect"
)

const (
	// huge bounds every value, so that the sum of two is finite.
	huge = 1e300
	// underflow is how far the log of a weight falls before the weight is 0.
	underflow = 745
)

var inf = math.Inf(1)

// Law is the distribution of a number: a table, or continuous. It never changes.
type Law struct {
	// Lo and Hi bound the values, and may be infinite.
	Lo, Hi float64
	// Values and Weights are a table's rows, as they were given. The weights add up to 1.
	Values, Weights []float64
	// Out is the law of the second column of a joint table, whose first is the in-field.
	Out *Law

	sorted, short atoms // a table by rising value, and condensed

	curve
	knots    []float64 // in the curve's coordinate; between two, the weight only rises or only falls
	panels   []panel   // of the weight
	logTotal float64
	err      float64 // of the total, as a share of it
}

// curve is a continuous law. A coordinate t, between from and to, has a density
// proportional to exp(logWeight(t)), and the value rises with it.
type curve struct {
	value, logWeight func(t float64) float64
	from, to         float64
	lower, upper     tail
}

// tail says which averages exist: those of exp(r·|x|) for r < rate, and of |x|^p for p < power.
type tail struct{ rate, power float64 }

var light = tail{inf, inf}

// newContinuous finds where a curve has its weight, by steps that double away from t = 0.
func newContinuous(c curve, lo, hi float64) *Law {
	l := &Law{Lo: lo, Hi: hi, curve: c}
	start := clamp(0, c.from, c.to)
	l.knots = []float64{start}
	best := start
	for _, step := range []float64{-1, 1} {
		for c.logWeight(clamp(start+step, c.from, c.to)) < c.logWeight(start)-4 {
			step /= 2
		}
		for t := start; c.logWeight(t) >= c.logWeight(best)-underflow && math.Abs(step) < huge; step *= 2 {
			next := clamp(start+step, c.from, c.to)
			if next == t {
				break
			}
			if t, l.knots = next, append(l.knots, next); c.logWeight(t) > c.logWeight(best) {
				best = t
			}
		}
	}
	slices.Sort(l.knots)
	if at := slices.Index(l.knots, best); best != start && at > 0 && at < len(l.knots)-1 {
		best = bisect.Length(l.knots[at-1], l.knots[at+1], func(t float64) bool { return c.logWeight(t+1e-9*math.Abs(t)) < c.logWeight(t) })
		l.knots = append(l.knots, best)
		slices.Sort(l.knots)
	}
	l.logTotal = c.logWeight(best)
	whole := integrate(l.density, 1, l.knots, accuracy{share: 1e-13})
	l.panels, l.err, l.logTotal = whole.panels, whole.err, l.logTotal+math.Log(whole.sum[0])
	for _, p := range l.panels {
		p.sum[0] /= whole.sum[0]
	}
	return l
}

// NewTable returns the law of some values. Without weights they are equally likely.
// Out, unless it is nil, makes the table a joint one. It copies the slices.
func NewTable(values, out, weights []float64) (*Law, error) {
	if weights == nil {
		weights = slices.Repeat([]float64{1}, len(values))
	}
	switch total := floats.Sum(weights); {
	case len(values) == 0:
		return nil, errors.New("the table has no values; give at least one")
	case len(weights) != len(values) || (out != nil && len(out) != len(values)):
		return nil, errors.New("the table's columns differ in length; give each the same number of entries")
	case slices.ContainsFunc(slices.Concat(values, out, weights), func(x float64) bool { return !(math.Abs(x) < huge) }):
		return nil, errors.New("the table has an entry that is not a finite number; a field of 1000 stands well for an infinite one")
	case slices.Min(weights) < 0 || total == 0:
		return nil, errors.New("the table's weights must be 0 or more, and not all 0")
	}
	l := newTable(values, weights)
	if out != nil {
		l.Out = newTable(out, weights)
	}
	return l, nil
}

// newTable leaves out the rows of weight 0.
func newTable(values, weights []float64) *Law {
	l, total := &Law{curve: curve{lower: light, upper: light}}, floats.SumCompensated(weights)
	for i, w := range weights {
		if w > 0 {
			l.Values, l.Weights = append(l.Values, values[i]), append(l.Weights, w/total)
		}
	}
	l.sorted = newAtoms(l.Values, l.Weights)
	l.short = l.sorted.condense(1, true)
	l.Lo, l.Hi = l.sorted[0].value, l.sorted[len(l.sorted)-1].value
	return l
}

// Constant returns the law of one value.
func Constant(x float64) *Law { return newTable([]float64{x}, []float64{1}) }

func (l *Law) isTable() bool { return l.Values != nil }

func (l *Law) at(t float64) float64 { return clamp(l.value(t), max(l.Lo, -huge), min(l.Hi, huge)) }

func (l *Law) weight(t float64) float64 { return math.Exp(l.logWeight(t) - l.logTotal) }

func (l *Law) density(t float64, values []float64) { values[0] = l.weight(t) }

// mean averages several functions. Each call is also told the weight of its value.
func (l *Law) mean(size int, goal accuracy, f func(x, weight float64, values []float64)) integral {
	if l.isTable() {
		return l.short.mean(size, f)
	}
	return integrate(func(t float64, values []float64) {
		if w := l.weight(t); w > 0 {
			f(l.at(t), w, values)
			floats.Scale(w, values)
		} else {
			clear(values)
		}
	}, size, l.knots, goal)
}

// Quantile returns the value below which a share of the law lies.
func (l *Law) Quantile(share float64) float64 {
	switch {
	case share <= 0:
		return l.Lo
	case share >= 1:
		return l.Hi
	case l.isTable():
		for _, a := range l.sorted {
			if share -= a.weight; share <= 0 {
				return a.value
			}
		}
		return l.Hi
	}
	last := 0
	for ; last < len(l.panels)-1 && share > l.panels[last].sum[0]; last++ {
		share -= l.panels[last].sum[0]
	}
	p := l.panels[last]
	if share > p.sum[0]*(1-1e-13) { // As at the median of a symmetric law, which so comes out exact.
		return l.at(p.to)
	} else if share < p.sum[0]*1e-13 {
		return l.at(p.from)
	}
	return l.at(bisect.Length(p.from, p.to, func(t float64) bool { return newPanel(l.density, 1, p.from, t).sum[0] >= share }))
}

// span returns the range that leaves out a small share at each end.
func (l *Law) span(share float64) (lo, hi float64) {
	if l.isTable() {
		return l.Lo, l.Hi
	}
	return l.Quantile(share), -l.affine(-1, 0).Quantile(share)
}

// shareWhere returns the probability of a condition that changes only once.
func (l *Law) shareWhere(holds func(x float64) bool) float64 {
	return l.mean(1, accuracy{share: 1e-6}, func(x, _ float64, values []float64) {
		if values[0] = 0; holds(x) {
			values[0] = 1
		}
	}).sum[0]
}

// through returns the law of f(x), for an f that only rises or only falls. The tails keep
// their kind, which the caller corrects.
func (l *Law) through(f func(float64) float64, falls bool) *Law {
	if l.isTable() {
		values := make([]float64, len(l.Values))
		for i, x := range l.Values {
			values[i] = f(x)
		}
		mapped := newTable(values, l.Weights)
		if l.Out != nil {
			mapped.Out = l.Out.through(f, falls)
		}
		return mapped
	}
	c := l.curve
	if !falls {
		c.value = func(t float64) float64 { return f(l.at(t)) }
		return newContinuous(c, f(l.Lo), f(l.Hi))
	}
	c = curve{func(t float64) float64 { return f(l.at(-t)) }, func(t float64) float64 { return l.logWeight(-t) }, -c.to, -c.from, c.upper, c.lower}
	return newContinuous(c, f(l.Hi), f(l.Lo))
}

// affine returns the law of scale·x + shift, for a scale that is not 0.
func (l *Law) affine(scale, shift float64) *Law {
	mapped := l.through(func(x float64) float64 { return scale*x + shift }, scale < 0)
	mapped.lower.rate /= math.Abs(scale)
	mapped.upper.rate /= math.Abs(scale)
	return mapped
}

// between returns a continuous law given that the value is within a range, or nil if it never is.
func (l *Law) between(lo, hi float64) *Law {
	c := l.curve
	position := func(x float64) float64 {
		return bisect.Length(l.knots[0], l.knots[len(l.knots)-1], func(t float64) bool { return l.value(t) >= x })
	}
	if lo > l.Lo {
		c.from, c.lower = position(lo), light
	}
	if hi < l.Hi {
		c.to, c.upper = position(hi), light
	}
	if lo, hi = max(lo, l.Lo), min(hi, l.Hi); !(lo < hi && max(c.from, l.knots[0]) < min(c.to, l.knots[len(l.knots)-1])) {
		return nil
	}
	return newContinuous(c, lo, hi)
}

// tilted returns a continuous law whose density has the further factor exp(g(x)).
func (l *Law) tilted(g func(x float64) float64) *Law {
	c := l.curve
	c.logWeight = func(t float64) float64 { return l.logWeight(t) + g(l.at(t)) }
	return newContinuous(c, l.Lo, l.Hi)
}

// logMeanExp returns ln E exp(−x), which is +Inf if the lower tail is too heavy.
func (l *Law) logMeanExp() float64 {
	switch {
	case l.isTable():
		return math.Log(l.short.mean(1, func(x, _ float64, values []float64) { values[0] = math.Exp(l.Lo - x) }).sum[0]) - l.Lo
	case l.lower.rate <= 1:
		return inf
	}
	return l.tilted(func(x float64) float64 { return -x }).logTotal - l.logTotal
}
