package gibbs

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gibbsnet/gibbs/internal/meanfield"
	"github.com/gibbsnet/gibbs/internal/pairs"
)

// Method says how a result was obtained, or how a [Model] is to be treated.
type Method string

// The methods that a [Model] takes.
const (
	Auto  Method = ""      // the best that applies
	Exact Method = "exact" // by sums over all pairs, triples, degrees or graphs
	MPLE  Method = "mple"  // maximum pseudo-likelihood
	MCMLE Method = "mcmle" // Monte Carlo maximum likelihood
	MCMC  Method = "mcmc"  // Markov chains; to fit, the same as MCMLE
)

// The methods that only a result has.
const (
	FromDraws   Method = "draws"  // estimated from draws
	Normal      Method = "normal" // a p-value from the normal approximation
	NotComputed Method = "none"   // it needs draws, and there were none
)

// The methods of theory, which a [Sweep] also takes.
const (
	MeanField Method = "mean-field" // see [Ensemble.SolveMeanField]
	Saddle    Method = "saddle"     // see [Ensemble.SolveSaddle]
	Series    Method = "series"     // see [Ensemble.SolveSeries]
)

// doesNotApply explains a method's refusal, and names those that would serve.
func (e *Ensemble) doesNotApply(method Method, reason error) error {
	others := slices.DeleteFunc(e.methods(), func(other string) bool { return other == string(method) })
	if len(others) == 0 {
		return fmt.Errorf("the %s method does not apply: %w; on so many vertices no other does, so use fewer", method, reason)
	}
	return fmt.Errorf("the %s method does not apply: %w; leave out --method %[1]s, or solve this model by --method %[3]s", method, reason, strings.Join(others, " or "))
}

// methods lists those that can solve the model. Before it has coefficients, it takes them to be small.
func (e *Ensemble) methods() (names []string) {
	trial := *e
	if e.independent == nil && e.given.Coef == nil {
		trial.setParameters(pairs.Parameters{Coef: slices.Repeat([]float64{1e-20}, e.terms.Len())})
	}
	add := func(method Method, applies bool) {
		if applies {
			names = append(names, string(method))
		}
	}
	add(Exact, e.exact != nil || e.checkDegreeSums(e.taper.Strength != nil) == nil)
	if e.space.Counts() {
		return names
	}
	add(MCMC, e.space.Graph.Len() <= mostChainVertices)
	_, err := meanfield.New(trial.law())
	add(MeanField, err == nil)
	_, err = trial.twoStar()
	add(Saddle, err == nil)
	_, err = trial.seriesParts(e.terms)
	add(Series, err == nil)
	return names
}

func refuseDraws(query Query, method Method) error {
	if query.Draws > 0 {
		return fmt.Errorf("the %s method makes no draws; leave out -n", method)
	}
	return nil
}
