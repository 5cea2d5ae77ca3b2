package gibbs

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/graphio"
	"github.com/gibbsnet/gibbs/internal/pairs"
	"github.com/gibbsnet/gibbs/internal/term"
	"github.com/gibbsnet/gibbs/internal/words"
	"github.com/gibbsnet/gibbs/internal/work"
)

var (
	// ErrImpossible marks targets that no ensemble has.
	ErrImpossible = pairs.ErrImpossible
	// ErrNotConverged marks a fit that ended without meeting its targets.
	ErrNotConverged = errors.New("the fit did not converge")
)

// Ensemble is a model with its coefficients. It never changes, and is safe for
// concurrent use.
type Ensemble struct {
	space      term.Space
	network    *graph.Graph // nil without one
	formula    string
	terms      term.List
	covariates map[string][]graphio.Pair
	engine     *pairs.Ensemble
	fit        *convergence // nil if the coefficients were given
	notes      []string
}

type convergence struct {
	converged   bool
	steps       int
	maxResidual float64
}

// Fit returns the ensemble of greatest entropy in which the model's statistics
// have the target means. For a network's own statistics, its coefficients are the
// maximum-likelihood estimates. If the model gives its coefficients, Fit only checks them.
//
// Targets on the edge of what is possible give a limit model, in which some pairs
// are forced and some coefficients infinite; the ensemble's notes say so. With
// [ErrNotConverged], Fit also returns the ensemble at which it stopped.
func Fit(ctx context.Context, model Model, options Options) (*Ensemble, error) {
	e, err := newEnsemble(model, readPairValues)
	if err != nil {
		return nil, err
	}
	if e.network != nil && e.network.Weights() != nil && !e.space.Counts() {
		e.notes = append(e.notes, "the model is of which edges exist, so their weights are not used (--reference geometric or poisson uses them)")
	}
	if model.Coef.given() {
		if err := e.setCoefficients(options.runner(ctx), model); err != nil {
			return nil, err
		}
		return e, nil
	}
	targets, attained, err := e.targets(model.Targets)
	if err != nil {
		return nil, err
	}
	estimate, err := pairs.Fit(options.runner(ctx), e.space, e.terms, targets, attained)
	if err != nil {
		return nil, err
	}
	e.engine, e.fit = estimate.Ensemble, &convergence{estimate.Converged, estimate.Steps, estimate.MaxResidual}
	if e.notes = append(e.notes, e.describeLimit(estimate)...); !estimate.Converged {
		return e, fmt.Errorf("%w: after %s, %s is still off its target, and the largest residual is %.3g; "+
			"look for terms that nearly repeat each other, and centre any covariate whose spread is small beside its mean",
			ErrNotConverged, words.Count(estimate.Steps, "step"), e.terms.Name(estimate.Worst), estimate.MaxResidual)
	}
	return e, nil
}

// newEnsemble does all but make the engine.
func newEnsemble(model Model, read pairReader) (*Ensemble, error) {
	space, err := model.space()
	if err != nil {
		return nil, err
	}
	if space.Graph.Pairs() == 0 {
		return nil, errors.New("a single vertex has no pairs to model; give at least two")
	}
	c, err := compile(model.Formula, term.Env{Space: space}, model.PairCovariates, read)
	if err != nil {
		return nil, err
	}
	for _, t := range c.terms {
		if !term.Linear(t.Term) {
			return nil, fmt.Errorf("%s makes edges depend on each other, and gibbs models only independent pairs; "+
				"to compare it with such a model, move it from -m to --observe", t.Source)
		}
	}
	maps.Copy(c.covariates, model.PairCovariates) // Some may be only for observing.
	return &Ensemble{space: space, network: model.Network, formula: model.Formula, terms: c.terms, covariates: c.covariates, notes: c.notes}, nil
}

// targets gathers them from the vertex table, then the given values, then the network.
func (e *Ensemble) targets(given Values) (targets []float64, attained bool, err error) {
	if !given.given() && !e.terms.HasColumnTargets() && e.network != nil {
		return e.terms.Values(e.network), true, nil
	}
	if targets, err = given.complete(e.terms, "--targets"); err != nil {
		return nil, false, err
	}
	var observed []float64
	for k, x := range targets {
		switch {
		case math.Abs(x) <= 1e80:
		case !math.IsNaN(x) || len(given.InOrder) > 0:
			return nil, false, fmt.Errorf("the target of %s is %v; give a finite one of ordinary size", e.terms.Name(k), x)
		case e.network == nil:
			missing, _ := namesWhere(e.terms, func(k int) bool { return math.IsNaN(targets[k]) })
			return nil, false, fmt.Errorf(`there is no network to take %s from; give --targets or --coef, or name a column of the vertex table as in degrees("k")`, missing)
		default:
			if observed == nil {
				observed = e.terms.Values(e.network)
			}
			targets[k] = observed[k]
		}
	}
	return targets, false, nil
}

func (e *Ensemble) setCoefficients(run work.Runner, model Model) error {
	if model.Targets.given() || e.terms.HasColumnTargets() {
		return errors.New("the model has both coefficients and targets, but each determines the other; keep one")
	}
	coef, err := model.Coef.complete(e.terms, "--coef")
	if err != nil {
		return err
	}
	coef = slices.Clone(coef)
	if missing, n := namesWhere(e.terms, func(k int) bool { return math.IsNaN(coef[k]) }); n > 0 {
		return fmt.Errorf("--coef has no value for %s; give every coefficient", missing)
	}
	parameters := pairs.Parameters{Coef: coef}
	if slices.Contains(coef, math.Inf(1)) {
		if slices.Contains(coef, math.Inf(-1)) {
			return errors.New("--coef has both Inf and -Inf, whose sum on a pair is undefined; to use a limit model, save its fit with -o and load it with --fit")
		}
		direction := make([]float64, len(coef))
		for k, x := range coef {
			if math.IsInf(x, 1) {
				coef[k], direction[k] = 0, 1e40 // However small its covariate, a pair is forced.
			}
		}
		parameters.Directions = [][]float64{direction}
	}
	e.engine = pairs.New(e.space, e.terms, parameters)
	return e.engine.Check(run)
}

// describeLimit says which coefficients are not ordinary numbers, and why.
func (e *Ensemble) describeLimit(estimate *pairs.Estimate) (notes []string) {
	if estimate.Converged && estimate.Unsettled {
		notes = append(notes, "the targets are met, but are at or very near the edge of what is possible: the largest coefficients may really be infinite")
	}
	if e.engine.IsOrdinary() {
		return notes
	}
	p := e.engine.Parameters()
	for _, t := range e.terms {
		coef := t.Slice(p.Coef)
		if !slices.Contains(coef, math.Inf(-1)) {
			continue
		}
		names, _ := namesWhere(term.List{}.Append(t), func(k int) bool { return math.IsInf(coef[k], -1) })
		notes = append(notes, fmt.Sprintf("%s: a target of 0 means that no pair counted in it can have an edge, so the coefficient is -Inf for %s", t.Source, names))
	}
	if len(p.Directions) > 0 {
		note := fmt.Sprintf("the targets are on the edge of what is possible, so the model is a limit in which %s can have no edge and %s must have one",
			words.Count(estimate.Forced.Absent, "pair"), words.Grouped(estimate.Forced.Present))
		if e.space.Counts() {
			note += ", and some counts may be held to 1"
		}
		for _, limit := range []float64{math.Inf(1), math.Inf(-1)} {
			if names, n := namesWhere(e.terms, func(k int) bool { return p.Limit(k) == limit && p.Coef[k] != limit }); n > 0 {
				note += fmt.Sprintf("; the coefficient is %v for %s", limit, names)
			}
		}
		notes = append(notes, note)
	}
	if len(p.Redundant) > 0 {
		notes = append(notes, fmt.Sprintf("the per-vertex terms and the other statistics already determine %s, so the coefficient is set to 0 there; the ensemble is the same",
			listNames(e.terms, p.Redundant)))
	}
	return notes
}

// Notes returns what the user should know of how the ensemble was found.
func (e *Ensemble) Notes() []string { return slices.Clone(e.notes) }

// Formula returns the model's formula.
func (e *Ensemble) Formula() string { return e.formula }

// Reference returns the model's reference.
func (e *Ensemble) Reference() Reference { return Reference(e.space.Reference) }

// Vertices returns the ensemble's vertices, as a graph with no edges.
func (e *Ensemble) Vertices() *graph.Graph { return e.space.Graph.WithEdges(nil, nil) }

// Network returns the observed network, or nil.
func (e *Ensemble) Network() *graph.Graph { return e.network }

// WithNetwork returns the same ensemble with another observed network, such as a
// later wave, to test or to predict from. Vertices are matched by id, and those
// that the network lacks are isolated in it.
func (e *Ensemble) WithNetwork(network *graph.Graph) (*Ensemble, error) {
	matched, err := e.space.Graph.WithEdgesOf(network)
	if err != nil {
		return nil, fmt.Errorf("the network does not match the fit: %w", err)
	}
	if e.space.Counts() {
		if err := term.CheckWeights(matched, true); err != nil {
			return nil, err
		}
	}
	other := *e
	other.network = matched
	return &other, nil
}
