package gibbs

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/gibbsnet/gibbs/internal/pairs"
	"github.com/gibbsnet/gibbs/internal/term"
)

// Method says how a result was obtained.
type Method string

// The methods.
const (
	Exact       Method = "exact"  // by sums over all pairs or triples
	FromDraws   Method = "draws"  // estimated from independent draws
	Normal      Method = "normal" // a p-value from the normal approximation
	NotComputed Method = "none"   // it needs draws, and there were none
)

// Summary is the table of a fit.
type Summary struct {
	Method    Method
	Converged bool // also if the coefficients were given
	Steps     int
	// MaxResidual is the largest gap between a target and its mean in the ensemble.
	MaxResidual float64

	// LogLikelihood is ln P of the observed network.
	LogLikelihood float64
	Entropy       float64
	// Parameters counts the coefficients, infinite ones too, less any that only repeat others.
	Parameters int
	// BIC takes the number of pairs as the sample size.
	AIC, BIC float64

	Terms  []Coefficient
	Fields []Field // from degrees and strengths
	Notes  []string
}

// Coefficient is one estimate. It is a log-odds, as in ergm.
type Coefficient struct {
	Name string
	// Coef is infinite in a limit model, and NaN if any value gives the same ensemble.
	Coef     float64
	StdError float64
	Z, P     float64 // Wald's test that it is 0
	Mean     float64 // of its statistic
}

// Field is the coefficient of one vertex's degree or strength. Where only the sum
// of a tail's and a head's field matters, both kinds have the same mean.
type Field struct {
	Vertex   string
	Kind     string // degree, outdegree, indegree, strength, outstrength or instrength
	Coef     float64
	StdError float64
	Mean     float64
}

// Summary computes the likelihood, the entropy and the standard errors.
func (e *Ensemble) Summary(ctx context.Context, options Options) (*Summary, error) {
	run := options.runner(ctx)
	totals, err := e.engine.Totals(run, e.network)
	if err != nil {
		return nil, err
	}
	k, parameters := float64(totals.Parameters), e.engine.Parameters()
	s := &Summary{
		Method: Exact, Converged: true, MaxResidual: math.NaN(),
		LogLikelihood: totals.LogLikelihood, Entropy: totals.Entropy, Parameters: totals.Parameters,
		AIC: 2*k - 2*totals.LogLikelihood, BIC: k*math.Log(e.space.Graph.Pairs()) - 2*totals.LogLikelihood,
	}
	errors := pairs.Errors{StdError: slices.Repeat([]float64{math.NaN()}, e.terms.Len())}
	if e.fit != nil {
		s.Converged, s.Steps, s.MaxResidual = e.fit.converged, e.fit.steps, e.fit.maxResidual
		if errors, err = e.engine.Errors(run, slices.ContainsFunc(e.terms, isPerVertex)); err != nil {
			return nil, err
		}
	}
	if errors.FieldsSkipped {
		s.Notes = append(s.Notes, fmt.Sprintf("the per-vertex coefficients have no standard errors, which would take too long for %d classes of vertices", e.engine.Classes()))
	}
	if len(errors.Undetermined) > 0 {
		s.Notes = append(s.Notes, fmt.Sprintf("the pairs that are not forced do not determine the coefficient of %s: many values give this same ensemble",
			listNames(e.terms, errors.Undetermined)))
	}
	if math.IsInf(s.LogLikelihood, -1) {
		s.Notes = append(s.Notes, "the network has probability 0 in this ensemble, since it differs on a forced pair")
	}
	for _, t := range e.terms {
		if p, ok := t.Term.(*term.PerVertex); ok && !p.ByIndex {
			for _, f := range p.Fields {
				for member := range f.Len() {
					k := t.First + f.First + member
					s.Fields = append(s.Fields, Field{e.space.Graph.ID(f.Vertex(member)), f.Label, parameters.Limit(k), errors.StdError[k], totals.Mean[k]})
				}
			}
			continue
		}
		for k := t.First; k < t.First+t.Len(); k++ {
			c := Coefficient{Name: e.terms.Name(k), Coef: parameters.Limit(k), StdError: errors.StdError[k], Mean: totals.Mean[k]}
			if slices.Contains(errors.Undetermined, k) {
				c.Coef = math.NaN()
			}
			c.Z = c.Coef / c.StdError
			c.P = 2 * distuv.UnitNormal.CDF(-math.Abs(c.Z))
			s.Terms = append(s.Terms, c)
		}
	}
	return s, nil
}

func isPerVertex(t term.Placed) bool {
	_, ok := t.Term.(*term.PerVertex)
	return ok
}
