package gibbs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/pairs"
	"github.com/gibbsnet/gibbs/internal/term"
	"github.com/gibbsnet/gibbs/internal/work"
)

// Score is how well one of several models does.
type Score struct {
	*Summary
	DeltaAIC, DeltaBIC float64 // above the lowest
	// Weight is Akaike's: the model's share of exp(−AIC/2).
	Weight float64
}

// RatioTest is the likelihood-ratio test of a model against a larger one that holds it.
type RatioTest struct {
	Smaller, Larger int     // their places among the models
	Statistic       float64 // twice the gain in log-likelihood
	MCError         float64
	DF              int
	// P is from the chi-squared law. Where that law does not hold it is NaN, and Invalid says why.
	P       float64
	Invalid string
}

// Ranking is what [Compare] finds.
type Ranking struct {
	Scores []Score // in the order given
	Tests  []RatioTest
	Notes  []string
}

// Compare ranks models of one network by their likelihoods, and tests each against any larger one
// that holds it. It refuses models that give chances to different things, such as edges and counts.
func Compare(ctx context.Context, options Options, models ...*Ensemble) (*Ranking, error) {
	if len(models) < 2 {
		return nil, errors.New("a comparison needs at least two models")
	}
	for k, e := range models {
		if err := e.checkComparable(models[0]); err != nil {
			return nil, fmt.Errorf("model %d (%s) cannot be compared: %w", k+1, e.formula, err)
		}
	}
	r := &Ranking{}
	for _, e := range models {
		s, err := e.Summary(ctx, options)
		if err != nil {
			return nil, err
		}
		r.Scores = append(r.Scores, Score{Summary: s})
	}
	if err := r.rank(models); err != nil {
		return nil, err
	}
	for i, small := range models {
		for j, large := range models {
			if r.Scores[j].Parameters <= r.Scores[i].Parameters {
				continue
			}
			if nested, err := small.isWithin(options.runner(ctx), large); err != nil {
				return nil, err
			} else if nested {
				r.Tests = append(r.Tests, r.test(models, i, j))
			}
		}
	}
	return r, nil
}

// outcome names what an ensemble's likelihood is the chance, or the density, of.
func (e *Ensemble) outcome() string {
	switch {
	case !e.space.Counts():
		return "which edges exist"
	case e.space.Reference != term.Exponential:
		return "the counts"
	case e.space.DecidesEdges:
		return "the edges and their real weights"
	}
	return "a real weight on every pair"
}

func (e *Ensemble) checkComparable(first *Ensemble) error {
	switch {
	case e.network == nil:
		return errors.New("it has no network, and so no likelihood; fit it to one")
	case !sameNetwork(e.network, first.network):
		return errors.New("it is of another network than the first; fit all to one")
	case e.outcome() != first.outcome():
		return fmt.Errorf("its likelihood is of %s, and the first's is of %s; compare models of one kind", e.outcome(), first.outcome())
	case e.constraintText != first.constraintText:
		return errors.New("its constraint is not the first's, so its likelihood is given other facts; use one constraint for all")
	case e.fit != nil && e.fit.method == MPLE:
		return errors.New("a pseudo-likelihood is no likelihood; fit it without --method mple")
	case e.fit != nil && !e.fit.converged:
		return fmt.Errorf("%w; leave it out", ErrNotConverged)
	}
	return nil
}

func sameNetwork(a, b *graph.Graph) bool {
	weights := func(g *graph.Graph) map[graph.Edge]uint64 {
		byEdge := make(map[graph.Edge]uint64, len(g.Edges()))
		for k, e := range g.Edges() {
			byEdge[e] = math.Float64bits(g.Weight(k))
		}
		return byEdge
	}
	if a == b {
		return true
	}
	matched, err := a.WithEdgesOf(b)
	return err == nil && a.Len() == b.Len() && a.Kind() == b.Kind() && maps.Equal(weights(a), weights(matched))
}

// rank makes do with ratios to the uniform model, where the constraint's graphs cannot be counted.
func (r *Ranking) rank(models []*Ensemble) error {
	relative := slices.ContainsFunc(r.Scores, func(s Score) bool { return math.IsNaN(s.LogLikelihood) })
	if relative {
		r.Notes = append(r.Notes, "the constraint's graphs cannot be counted, so each log-likelihood is less that of the uniform model; their differences are right")
	}
	leastAIC, leastBIC := math.Inf(1), math.Inf(1)
	for k, s := range r.Scores {
		if relative {
			s.LogLikelihood = s.LogLikelihoodRatio
			s.setCriteria(models[k].freePairs())
		}
		if math.IsNaN(s.LogLikelihood) || math.IsInf(s.LogLikelihood, 0) {
			return fmt.Errorf("model %d (%s) gives the network no finite likelihood; leave it out", k+1, models[k].formula)
		}
		leastAIC, leastBIC = min(leastAIC, s.AIC), min(leastBIC, s.BIC)
	}
	var total float64
	for _, s := range r.Scores {
		total += math.Exp((leastAIC - s.AIC) / 2)
	}
	for k, s := range r.Scores {
		r.Scores[k] = Score{s.Summary, s.AIC - leastAIC, s.BIC - leastBIC, math.Exp((leastAIC-s.AIC)/2) / total}
	}
	return nil
}

// isWithin reports whether a model's statistics are sums of another's. Dependent terms and offsets must be
// there by name. The linear ones are, but for a coincidence, if a fit of the other's linear terms meets them too.
func (e *Ensemble) isWithin(run work.Runner, large *Ensemble) (bool, error) {
	names := func(terms term.List) (names []string) {
		for k := range terms.Len() {
			names = append(names, terms.Name(k))
		}
		return names
	}
	part := func(e *Ensemble, linear bool) term.List {
		return e.terms.Where(func(t term.Placed) bool { return !t.Offset && term.Linear(t.Term) == linear })
	}
	dependent := names(part(large, false))
	if e.space.Reference != large.space.Reference || !slices.Equal(names(e.termsWhere(true)), names(large.termsWhere(true))) || !slices.Equal(e.offsets(), large.offsets()) ||
		slices.ContainsFunc(names(part(e, false)), func(name string) bool { return !slices.Contains(dependent, name) }) {
		return false, nil
	}
	own, wider, engine := part(e, true), part(large, true), large.independent
	if len(own) == 0 || len(wider) == 0 || !slices.Equal(e.space.Graph.IDs(), large.space.Graph.IDs()) {
		return len(own) == 0, nil
	}
	if engine == nil {
		fit, err := pairs.Fit(run, large.space, wider, wider.Values(large.network), true)
		if err != nil {
			return false, run.Context.Err() // They are collinear without the constraint, which proves nothing.
		}
		engine = fit.Ensemble
	}
	m, err := engine.Moments(run, own, false)
	if err != nil {
		return false, err
	}
	return meets(m.Mean, own.Values(e.network)), nil
}

func meets(means, values []float64) bool {
	return slices.EqualFunc(means, values, func(mean, x float64) bool { return math.Abs(mean-x) <= 1e-7*math.Abs(x)+1e-9 })
}

func (e *Ensemble) offsets() (coef []float64) {
	for _, t := range e.terms {
		if t.Offset {
			coef = append(coef, t.Slice(e.parameters().Coef)...)
		}
	}
	return coef
}

func (r *Ranking) test(models []*Ensemble, i, j int) RatioTest {
	small, large := r.Scores[i], r.Scores[j]
	t := RatioTest{i, j, max(0, 2*(large.LogLikelihood-small.LogLikelihood)), 2 * math.Hypot(large.LogLikelihoodError, small.LogLikelihoodError), large.Parameters - small.Parameters, math.NaN(), ""}
	infinite := func(e *Ensemble) int {
		p := e.parameters()
		_, n := namesWhere(e.terms, func(k int) bool { return math.IsInf(p.Limit(k), 0) })
		return n
	}
	curved := func(e *Ensemble) int {
		return len(e.terms.Where(func(t term.Placed) bool { _, ok := t.Term.(*term.Curved); return ok }))
	}
	// Each field adds about 1 + 1/(6k) to the statistic at degree k, and the excess must be small beside its sd.
	g, fields := models[j].network, float64(models[j].terms.Fields()-models[i].terms.Fields())
	degree := float64(len(g.Edges())) / float64(g.Len())
	if g.Kind() != graph.Directed {
		degree *= 2
	}
	switch t.Invalid = cmp.Or(models[i].notMaximum(), models[j].notMaximum()); {
	case t.Invalid != "":
	case infinite(models[j]) > infinite(models[i]):
		t.Invalid = "the larger model adds infinite coefficients"
	case curved(models[j]) > curved(models[i]):
		t.Invalid = "the larger model's decay has no meaning in the smaller"
	case fields > 4.5*degree*degree:
		t.Invalid = "the larger model adds a coefficient for each vertex, and the network is too sparse for so many"
	default:
		t.P = distuv.ChiSquared{K: float64(t.DF)}.Survival(t.Statistic)
	}
	return t
}

// notMaximum says why the coefficients do not maximise the network's likelihood, or nothing.
func (e *Ensemble) notMaximum() string {
	switch {
	case e.taper.Strength != nil:
		return "a model is tapered"
	case e.space.Reference == term.Exponential && e.space.DecidesEdges:
		return "real weights are fitted over all likely edges, and not by the likelihood of the observed ones"
	case e.fit == nil || e.terms.HasColumnTargets():
		return "a model was not fitted to the network"
	}
	return ""
}
