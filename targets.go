package gibbs

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gibbsnet/gibbs/internal/kernel"
	"github.com/gibbsnet/gibbs/internal/pairs"
	"github.com/gibbsnet/gibbs/internal/term"
	"github.com/gibbsnet/gibbs/internal/toggle"
	"github.com/gibbsnet/gibbs/internal/words"
	"github.com/gibbsnet/gibbs/internal/work"
)

// termsWhere returns the offsets, or the other terms.
func (e *Ensemble) termsWhere(offset bool) term.List {
	return e.terms.Where(func(t term.Placed) bool { return t.Offset == offset })
}

// spread copies a vector over the offsets, or over the other terms, into one over all.
func (e *Ensemble) spread(into, part []float64, offset bool) {
	for _, t := range e.terms {
		if t.Offset == offset {
			part = part[copy(t.Slice(into), part):]
		}
	}
}

// targets gathers them from the vertex table, then the given values, then the network.
func (e *Ensemble) targets(given Values) (targets []float64, attained bool, err error) {
	if !given.given() && !e.terms.HasColumnTargets() && e.network != nil {
		return e.terms.Values(e.network), true, nil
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
				observed = terms.Values(e.network)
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

func (e *Ensemble) setCoefficients(run work.Runner, model Model) error {
	switch {
	case model.Targets.given() || e.terms.HasColumnTargets():
		return errors.New("the model has both coefficients and targets, but each determines the other; keep one")
	case model.Taper || model.Method == MPLE:
		return errors.New("--taper and --method mple are for fitting, and --coef leaves nothing to fit; to reuse a fit, save it with -o")
	case model.Offsets.given():
		return errors.New("--coef gives every coefficient, those of offsets too; put them there, and leave out --offset-coef")
	}
	coef, err := model.Coef.complete(e.terms, "--coef")
	if missing, n := namesWhere(e.terms, func(k int) bool { return err == nil && math.IsNaN(coef[k]) }); n > 0 {
		err = fmt.Errorf("--coef has no value for %s; give every coefficient", missing)
	}
	if err != nil && slices.ContainsFunc(e.terms, isOffset) {
		return fmt.Errorf("%w; to give only the offsets' and fit the rest, use --offset-coef", err)
	} else if err != nil {
		return err
	}
	coef = slices.Clone(coef)
	parameters := pairs.Parameters{Coef: coef}
	if slices.Contains(coef, math.Inf(1)) {
		if slices.Contains(coef, math.Inf(-1)) {
			return errors.New("--coef has both Inf and -Inf, whose sum on a pair is undefined; to use a limit model, save its fit with -o and load it with --fit")
		}
		direction := make([]float64, len(coef))
		for k, x := range coef {
			if math.IsInf(x, 1) {
				if coef[k], direction[k] = 0, toggle.Wall; e.using == IndependentPairs {
					direction[k] = 1e40 // However small its covariate, a pair is forced.
				}
			}
		}
		parameters.Directions = [][]float64{direction}
	}
	e.setParameters(parameters)
	return e.check(run)
}

// describeLimit says which coefficients of linear terms are not ordinary numbers, and why.
func (e *Ensemble) describeLimit(forced pairs.Forced) (notes []string) {
	p := e.parameters()
	for _, t := range e.terms {
		coef := t.Slice(p.Coef)
		if t.Offset || !term.Linear(t.Term) || !slices.Contains(coef, math.Inf(-1)) {
			continue
		}
		fields, ok := t.Term.(*term.PerVertex)
		if !ok {
			names, _ := namesWhere(term.List{}.Append(t), func(k int) bool { return math.IsInf(coef[k], -1) })
			notes = append(notes, fmt.Sprintf("%s: the target is 0, so the model has no such edges, and the coefficient is -Inf for %s", t.Source, names))
			continue
		}
		var parts []string
		for _, f := range fields.Fields {
			var ids []string
			for member := range f.Len() {
				if math.IsInf(coef[f.First+member], -1) {
					ids = append(ids, e.space.Graph.ID(f.Vertex(member)))
				}
			}
			if ids != nil {
				parts = append(parts, fmt.Sprintf("%s with %s 0 (%s)", words.Count(len(ids), "vertex|vertices"), f.Label, words.List(ids)))
			}
		}
		notes = append(notes, fmt.Sprintf("%s keep that value in all the model's networks: the coefficient is -Inf there", words.List(parts)))
	}
	if len(p.Directions) > 0 && (forced != pairs.Forced{} || e.independent != nil || e.using == FixedTotal) {
		notes = append(notes, e.describeForced(p, forced))
	}
	if len(p.Redundant) > 0 {
		notes = append(notes, fmt.Sprintf("the per-vertex terms and the other statistics already determine %s, so the coefficient is set to 0 there; the ensemble is the same",
			listNames(e.terms, p.Redundant)))
	}
	return notes
}

func (e *Ensemble) describeForced(p pairs.Parameters, forced pairs.Forced) string {
	var parts []string
	if forced.Absent > 0 {
		parts = append(parts, words.Count(forced.Absent, "pair")+" can have no edge")
	}
	if forced.Present > 0 {
		present := words.Count(forced.Present, "pair") + " must have an edge"
		if forced.Absent > 0 {
			present = words.Grouped(forced.Present) + " must have one"
		}
		parts = append(parts, present)
	}
	if forced.Single > 0 {
		parts = append(parts, words.Count(forced.Single, "pair")+" can have no count above 1")
	} else if parts == nil {
		parts = append(parts, "some dyads cannot take every state")
	}
	note := "the targets are on the edge of what is possible, so the model is a limit in which " + words.List(parts)
	for _, limit := range []float64{math.Inf(1), math.Inf(-1)} {
		if names, n := namesWhere(e.terms, func(k int) bool { return p.Limit(k) == limit && p.Coef[k] != limit }); n > 0 {
			note += fmt.Sprintf("; the coefficient is %v for %s", limit, names)
		}
	}
	return note
}
