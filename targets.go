package gibbs

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gibbsnet/gibbs/internal/kernel"
	"github.com/gibbsnet/gibbs/internal/work"
)

// spread copies a vector over the offsets, or over the other terms, into one over all.
func (e *Ensemble) spread(into, part []float64, offset bool) {
	for _, t := range e.terms {
		if t.Offset == offset {
			part = part[copy(t.Slice(into), part):]
		}
	}
}

// targets gathers them from the vertex table, then the given values, then the network.
func (e *Ensemble) targets(run work.Runner, given Values) (targets []float64, attained bool, err error) {
	if !given.given() && !e.terms.HasColumnTargets() && e.network != nil {
		targets, err = valuesInTime(run, e.terms, e.network)
		return targets, true, err
	}
	terms := e.termsWhere(false)
	if targets, err = given.complete(terms, "--targets"); err != nil {
		return nil, false, err
	}
	var observed []float64
	for k := firstUnusual(targets); k < len(targets); k++ {
		switch x := targets[k]; {
		case math.Abs(x) <= 1e80:
		case !math.IsNaN(x) || len(given.InOrder) > 0:
			return nil, false, fmt.Errorf("the target of %s is %v; give a finite one of ordinary size", terms.Name(k), x)
		case e.network == nil:
			missing, _ := namesWhere(terms, func(k int) bool { return math.IsNaN(targets[k]) })
			return nil, false, fmt.Errorf(`there is no network to take %s from; give --targets or --coef, or name a column of the vertex table as in degrees("k")`, missing)
		default:
			if observed == nil {
				if observed, err = valuesInTime(run, terms, e.network); err != nil {
					return nil, false, err
				}
			}
			targets[k] = observed[k]
		}
	}
	if len(terms) == len(e.terms) {
		return targets, false, nil
	}
	all := make([]float64, e.terms.Len())
	e.spread(all, targets, false)
	return all, false, nil
}

// firstUnusual skips, with vector code, the targets that are of ordinary size.
func firstUnusual(targets []float64) (k int) {
	for run := range slices.Chunk(targets, 4096) {
		if !(kernel.Dot(run, run) < 1e159) {
			break
		}
		k += len(run)
	}
	return k
}

// withOffsets puts the offsets' coefficients in their places in a vector. If that holds
// the network's statistics, it checks that they allow the network.
func (e *Ensemble) withOffsets(vector []float64, given Values, observed bool) ([]float64, error) {
	terms := e.termsWhere(true)
	if len(terms) == 0 {
		if given.given() {
			return nil, errors.New("--offset-coef is given, but the formula has no offset; enclose a term, as in offset(edges)")
		}
		return vector, nil
	}
	coef, err := given.complete(terms, "--offset-coef")
	if err != nil {
		return nil, err
	}
	if names, n := namesWhere(terms, func(k int) bool { return !(coef[k] == math.Inf(-1) || math.Abs(coef[k]) < 1e80) }); n > 0 {
		return nil, fmt.Errorf("%s needs its coefficient, a number or -Inf; give it with --offset-coef", names)
	}
	all := slices.Clone(vector)
	e.spread(all, coef, true)
	if names, n := namesWhere(e.terms, func(k int) bool { return observed && math.IsInf(all[k], -1) && math.Abs(vector[k]) > 1e-12 }); n > 0 {
		return nil, fmt.Errorf("a coefficient of -Inf holds %s at 0, but the network has more; remove those edges, or use a finite coefficient", names)
	}
	return all, nil
}
