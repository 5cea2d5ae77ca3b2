package term

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/formula"
	"github.com/gibbsnet/gibbs/internal/words"
)

func absdiff(a *args) Term {
	channel, prefix := a.form("absdiff")
	name, values := a.numbers("attr", allVertices)
	power := a.number("pow")
	if power <= 0 || math.Pow(Hull(values).Width(), power) > largestCovariate {
		a.failf("pow is %v; use one above 0 that keeps the values below %g", power, largestCovariate)
	} else if power != 1 {
		prefix += formula.Format(power)
	}
	d := &Dyadic{Channel: channel, Covariates: []Covariate{{values, distance{power}}}}
	d.add(prefix+"."+name, "")
	return d
}

func absdiffcat(a *args) Term {
	channel, prefix := a.form("absdiff")
	name, values := a.numbers("attr", allVertices)
	distinct := slices.Compact(slices.Sorted(slices.Values(values)))
	sizes := map[float64]float64{} // of the gaps, by their computed values
	for k, high := range distinct {
		for _, low := range distinct[:k] {
			if _, seen := sizes[high-low]; !seen {
				sizes[high-low] = gapSize(high - low)
			}
		}
		if len(sizes) > 20*mostStatistics {
			a.failf("%q has too many different gaps for a statistic each; round it, as in ~round(%[1]s), or use absdiff", name)
			return nil
		}
	}
	if len(sizes) == 0 {
		a.failf("every vertex has the same %q, so there are no gaps; drop the term", name)
		return nil
	}
	levels := slices.Compact(slices.Sorted(maps.Values(sizes)))
	names := make([]string, len(levels))
	for k, size := range levels {
		names[k] = formula.Format(size)
	}
	d, stats := &Dyadic{Channel: channel}, map[float64]int{} // 1 more than the statistic
	for _, k := range a.levels("levels", names) {
		d.add(prefix+"."+name+"."+names[k], "")
		stats[levels[k]] = d.Len()
	}
	byGap := map[float64]int{}
	for gap, size := range sizes {
		byGap[gap] = stats[size]
	}
	for v, x := range values {
		rank, _ := slices.BinarySearch(distinct, x)
		values[v] = float64(rank)
	}
	d.Covariates = []Covariate{{values, indicator(func(tail, head int) int { return byGap[math.Abs(distinct[tail]-distinct[head])] - 1 })}}
	return d
}

// gapSize rounds a fraction to 10 digits, so that 0.3 − 0.2 is the same gap as 0.2 − 0.1.
func gapSize(gap float64) float64 {
	if gap != math.Trunc(gap) {
		gap, _ = strconv.ParseFloat(strconv.FormatFloat(gap, 'g', 10, 64), 64)
	}
	return gap
}

// difference is the value x^power, or the sign of x for power 0, where x is
// sign·(tail − head) brought into a range.
type difference struct {
	sign, power float64
	kept        Interval
	absolute    bool
}

func (s difference) of(gap float64) float64 {
	x := min(max(s.sign*gap, s.kept.Lo), s.kept.Hi)
	if s.absolute {
		x = math.Abs(x)
	}
	if s.power == 0 {
		return one(x > 0) - one(x < 0)
	}
	return distance{s.power}.raise(x)
}

func (s difference) At(tail, head float64) (int, float64) { return 0, s.of(tail - head) }

// Bounds uses that the value is monotone on each side of 0.
func (s difference) Bounds(coef []float64) func(tail, head Interval) Interval {
	return func(tail, head Interval) Interval {
		gap := tail.Plus(head.Times(-1))
		nearest := min(max(0, gap.Lo), gap.Hi)
		return Point(s.of(gap.Lo)).Join(Point(s.of(gap.Hi))).Join(Point(s.of(nearest))).Times(coef[0])
	}
}

// option returns an argument that must be one of some words, and its position among them.
func (a *args) option(name string, choices ...string) (string, int) {
	word := strings.ToLower(a.text(name))
	at := slices.Index(choices, word)
	if at < 0 {
		a.failf("%s is %q, but the choices are %s", name, word, words.List(choices))
	}
	return word, at
}

func diff(a *args) Term {
	channel, label := a.form("diff")
	name, values := a.numbers("attr", allVertices)
	dir, at := a.option("dir", "t-h", "tail-head", "b1-b2", "h-t", "head-tail", "b2-b1")
	action, _ := a.option("sign.action", "identity", "abs", "posonly", "negonly")
	s := difference{1 - 2*one(at >= 3), a.number("pow"), Interval{math.Inf(-1), math.Inf(1)}, action == "abs"}
	switch action {
	case "posonly":
		s.kept.Lo = 0
	case "negonly":
		s.kept.Hi = 0
	}
	even := action == "identity" && s.power > 0 && math.Mod(s.power, 2) == 0
	switch {
	case !(s.power >= 0) || math.IsInf(s.power, 1) || math.Pow(Hull(values).Width(), s.power) > largestCovariate:
		a.failf("pow is %v; use 0, or one above 0 that keeps the values below %g", s.power, largestCovariate)
	case s.kept.Lo < 0 && !s.absolute && s.power != math.Trunc(s.power):
		a.failf(`pow is %v, but a negative difference needs a whole power; use one, or sign.action="abs" or "posonly"`, s.power)
	case a.Graph.Kind() == graph.Undirected && !s.absolute && !even:
		a.failf(`an undirected edge has no tail or head, so this would depend on the order of the vertices; use sign.action="abs", or add --directed`)
	}
	if s.power != 1 {
		label += formula.Format(s.power)
	}
	if action != "identity" {
		label += "." + action
	}
	if !s.absolute {
		label += "." + dir
	}
	d := &Dyadic{Channel: channel, Covariates: []Covariate{{values, s}}}
	if action == "identity" && s.power == 1 {
		d.Covariates[0].Shape = Affine{Tail: s.sign, Head: -s.sign}
	}
	d.add(label+"."+name, "")
	return d
}
