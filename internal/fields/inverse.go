package fields

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/gibbsnet/gibbs/internal/pairs"
	"github.com/gibbsnet/gibbs/internal/term"
	"github.com/gibbsnet/gibbs/internal/toggle"
	"github.com/gibbsnet/gibbs/internal/words"
)

const (
	// Isolated stands for the infinite field of a vertex of expected degree 0: exp(−1000) is 0.
	Isolated = 1000
	// cutShare is what is cut from an end of a law of degrees that reaches 0 or infinity.
	cutShare = 1e-15
	// leastDegree stands for any smaller one in a continuous law.
	leastDegree = 1e-100
	// mostUnknowns bounds the size of the dense Newton steps.
	mostUnknowns = 1500
	// worstResidual is the largest with which fields are given. Only near a limit is it above 1e-10.
	worstResidual = 1e-5
)

// Inverse holds the fields that give a law of expected degrees.
type Inverse struct {
	// Wanted is that law, less any ends that were cut, and Fields is the law of the fields.
	Wanted, Fields *Law
	// Field gives the field of a degree within the wanted range.
	Field func(k float64) float64
	// Residual is the largest relative gap between a wanted degree and the one that its field
	// gives, by a quadrature of its own. ClassicalResidual is that of the classical fields.
	Residual, ClassicalResidual float64

	n, meanDegree float64
	reference     term.Reference
}

// Covers reports whether Field applies to a degree.
func (v *Inverse) Covers(k float64) bool { return k >= v.Wanted.Lo && k <= v.Wanted.Hi }

// ClassicalField returns −ln(k/√(n⟨k⟩)), which is exact for Poisson counts.
func (v *Inverse) ClassicalField(k float64) float64 {
	return min(math.Log(v.n*v.meanDegree)/2-math.Log(k), Isolated)
}

// Invert finds the field x(k) for which n·E mean(x(k) + x(k′)) = k, where k′ has the wanted
// law and n is the number of other vertices.
//
// It solves the equation at the atoms of a Gauss rule, and extends the solution to every k
// by the equation itself (Nyström's method). The solver of package pairs does not serve:
// its classes hold whole vertices, each of which takes memory, and here the weights are real.
func Invert(ctx context.Context, wanted *Law, n float64, reference term.Reference) (*Inverse, error) {
	v := &Inverse{n: n, reference: reference}
	var err error
	if v.Wanted, err = v.admit(wanted); err != nil {
		return nil, fmt.Errorf("%w: %w", pairs.ErrImpossible, err)
	}
	v.meanDegree = v.Wanted.mean(1, innerGoal, func(k, _ float64, values []float64) { values[0] = k }).sum[0]
	checks := v.checkPoints(wanted)
	v.Field = v.ClassicalField
	v.Fields, v.Residual = v.try(v.Field, checks)
	v.ClassicalResidual = v.Residual
	for level := 0; reference != term.Poisson && level < 4 && (level == 0 || !(v.Residual < 1e-10)); level++ {
		degrees := positive(v.Wanted.discretise(level))
		// The fields are smooth in k near 0, and in ln k far from it.
		rule := degrees.through(func(k float64) float64 { return math.Asinh(k / v.meanDegree) }).
			condense(math.Ldexp(1, -level), true).
			through(func(u float64) float64 { return math.Sinh(u) * v.meanDegree })
		if len(rule) > mostUnknowns {
			break
		}
		s := system{reference, rule.through(func(k float64) float64 { return k / n }), v.start(rule)}
		if err := s.solve(ctx); err != nil {
			return nil, err
		}
		field := v.extend(s, degrees)
		law, residual := v.try(field, checks)
		if level > 0 && !(residual < v.Residual) {
			break
		}
		v.Field, v.Fields, v.Residual = field, law, residual
	}
	if !(v.Residual < worstResidual) {
		return nil, fmt.Errorf("%w: the fields miss the wanted degrees by a share of %.1g, since those are at or near the edge of what is possible; "+
			"lower the largest with max=, or use more vertices", ErrInaccurate, v.Residual)
	}
	return v, ctx.Err()
}

func positive(degrees atoms) atoms {
	if degrees[0].value == 0 {
		return degrees[1:]
	}
	return degrees
}

// admit returns the law without ends at which the fields would be infinite, or says why no fields give it.
func (v *Inverse) admit(wanted *Law) (*Law, error) {
	lo, hi := wanted.span(cutShare)
	switch {
	case lo < 0:
		return nil, fmt.Errorf("a share of %.2g of the wanted degrees is below 0; leave them out, as with min=0", wanted.shareWhere(func(k float64) bool { return k < 0 }))
	case hi == 0 || (hi < leastDegree && !wanted.isTable()):
		return nil, errors.New("every wanted degree is 0, which leaves no edges; give some above 0")
	case v.reference == term.Bernoulli && hi >= v.n:
		return nil, fmt.Errorf("a vertex has only %s, and the wanted degrees reach that (a share of %.2g); keep them lower, as with max=, or use more vertices or --reference poisson",
			words.Count(v.n, "other"), wanted.shareWhere(func(k float64) bool { return k >= v.n }))
	case wanted.upper.power < 1.1:
		return nil, errors.New("the mean of the wanted degrees is infinite, or nearly; cut them with max=")
	}
	if !wanted.isTable() && lo == hi {
		wanted = Constant(lo)
	} else if !wanted.isTable() {
		if lo < leastDegree { // Much may lie below, so it is raised and not cut.
			wanted = wanted.through(func(k float64) float64 { return max(k, leastDegree) }, false)
		} else if wanted.Lo <= 0 {
			wanted = wanted.between(lo, inf)
		}
		if v.reference != term.Bernoulli { // The cut must leave the mean too.
			_, hi = wanted.tilted(math.Log).span(cutShare)
		}
		if wanted.Hi < inf && (v.reference != term.Bernoulli || wanted.Hi < v.n) {
			hi = wanted.Hi
		}
		if hi < wanted.Hi {
			wanted = wanted.between(0, hi)
		}
	}
	if v.reference != term.Bernoulli {
		return wanted, nil
	}
	return wanted, v.checkGraphical(positive(wanted.discretise(0)))
}

// checkGraphical applies the inequalities of Erdős and Gallai to shares of the vertices. The
// share s with the largest degrees can be joined to each other, and any other vertex to
// at most min(its degree, s·n) of them.
func (v *Inverse) checkGraphical(degrees atoms) error {
	weightBelow, degreeBelow := make([]float64, len(degrees)+1), make([]float64, len(degrees)+1)
	for i, a := range degrees {
		weightBelow[i+1], degreeBelow[i+1] = weightBelow[i]+a.weight, degreeBelow[i]+a.weight*a.value
	}
	var share, need float64
	for i, a := range slices.Backward(degrees) {
		share, need = share+a.weight, need+a.weight*a.value
		small := sort.Search(i, func(j int) bool { return degrees[j].value > share*v.n })
		room := share*v.n*(share+weightBelow[i]-weightBelow[small]) + degreeBelow[small]
		if need >= room*(1-1e-12) {
			return fmt.Errorf("the vertices of expected degree %.4g or more, a share of %.3g, want %.5g edges each, but in a simple graph they must have fewer than %.5g, for lack of partners; "+
				"lower the largest degrees, raise the smallest, or use --reference poisson", a.value, share, need/share, room/share)
		}
	}
	return nil
}

// checkPoints returns degrees from all over the law: atoms, or quantiles and any ends that were not cut.
func (v *Inverse) checkPoints(uncut *Law) (degrees []float64) {
	if v.Wanted.isTable() && len(v.Wanted.sorted) <= fewAtoms {
		degrees = slices.Clone(v.Wanted.Values)
	} else {
		for logOdds := -20.0; logOdds <= 20; logOdds++ {
			degrees = append(degrees, v.Wanted.Quantile(toggle.Logistic(logOdds)))
		}
		for _, end := range []float64{uncut.Lo, uncut.Hi} {
			if end >= v.Wanted.Lo && end <= v.Wanted.Hi {
				degrees = append(degrees, end)
			}
		}
	}
	return slices.DeleteFunc(degrees, func(k float64) bool { return k == 0 })
}

// try returns the law of some fields, and their residual.
func (v *Inverse) try(field func(k float64) float64, degrees []float64) (law *Law, residual float64) {
	law = v.Wanted.through(field, true)
	ends := Ends{law, law, v.reference}
	if ends.Diverges() {
		return law, inf
	}
	for _, k := range degrees {
		residual = max(residual, math.Abs(v.n*ends.Given(field(k)).Mean/k-1))
	}
	return law, residual
}

// start returns a guess at each atom's field: the last one found, which at first is the classical.
func (v *Inverse) start(rule atoms) []float64 {
	guess, above := make([]float64, len(rule)), 0.0
	for i, a := range slices.Backward(rule) {
		guess[i], above = v.Field(a.value), above+a.weight
		// Geometric counts can condense: the largest degrees then come from pairs among
		// themselves, whose fields are nearly 0. Newton's method finds that only from below.
		if v.reference == term.Geometric && !(v.Residual < 1e-3) {
			classical := v.ClassicalField(a.value)
			if guess[i] = softplus(classical); classical < 0 {
				guess[i] = min(guess[i], v.n*above/a.value)
			}
		}
	}
	return guess
}

// extend returns the field of any degree within the range of some.
func (v *Inverse) extend(s system, degrees atoms) func(k float64) float64 {
	coordinate := func(logK float64) float64 { return s.coordinateOf(math.Exp(logK) / v.n) }
	if !v.Wanted.isTable() {
		coordinate = interpolate(coordinate, math.Log(v.Wanted.Lo), math.Log(v.Wanted.Hi)).at
	} else if len(degrees) > fewAtoms {
		coordinate = interpolate(coordinate, math.Log(degrees[0].value), math.Log(v.Wanted.Hi)).at
	}
	return func(k float64) float64 {
		if k == 0 {
			return Isolated
		}
		return s.field(coordinate(math.Log(k)))
	}
}
