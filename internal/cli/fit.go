package cli

import (
	"cmp"
	"context"
	"math"

	"github.com/spf13/cobra"

	"github.com/gibbsnet/gibbs"
	"github.com/gibbsnet/gibbs/internal/words"
)

// mostFieldsShown keeps the table for people to a few screens.
const mostFieldsShown = 100

func (a *app) fitCommand() *cobra.Command {
	var f modelFlags
	var output string
	c := &cobra.Command{
		Use:   "fit [NETWORK] -m FORMULA [-o FILE]",
		Short: "Find a model's coefficients, their errors and the likelihood",
		Example: `  gibbs fit example:karate -m 'degrees + nodematch("club")'
  gibbs fit --vertices 1000 --directed -m 'edges + mutual' --targets 5000,400`,
	}
	f.register(c)
	c.Flags().StringVarP(&output, "output", "o", "", "save the fit in `FILE`, for --fit")
	return a.command(c, func(ctx context.Context, path string) error {
		e, fitErr := a.ensemble(ctx, &f, path)
		if e == nil {
			return fitErr
		}
		if output != "" {
			if err := a.files.write(output, e.Save); err != nil {
				return err
			}
		}
		s, err := e.Summary(ctx, a.options(&f))
		if err != nil {
			return err
		}
		a.note(s.Notes...)
		return cmp.Or(a.print(fitResult(e, s)), fitErr)
	})
}

func fitResult(e *gibbs.Ensemble, s *gibbs.Summary) result {
	none := math.NaN()
	return result{
		json: object{
			{"formula", e.Formula()}, {"reference", e.Reference().String()}, {"method", s.Method}, {"converged", s.Converged},
			{"steps", s.Steps}, {"max_residual", s.MaxResidual}, {"log_likelihood", s.LogLikelihood}, {"entropy", s.Entropy},
			{"parameters", s.Parameters}, {"aic", s.AIC}, {"bic", s.BIC},
			{"terms", recordsOf(s.Terms, "name coef std_error mc_error z p mean", func(c gibbs.Coefficient) []any {
				return []any{c.Name, c.Coef, c.StdError, 0, c.Z, c.P, c.Mean}
			})},
			{"fields", recordsOf(s.Fields, "vertex kind coef std_error mean", func(f gibbs.Field) []any {
				return []any{f.Vertex, f.Kind, f.Coef, f.StdError, f.Mean}
			})},
		},
		csv: records{[]string{"name", "vertex", "coef", "std_error", "z", "p", "mean"}, len(s.Terms) + len(s.Fields), func(i int) []any {
			if i < len(s.Terms) {
				c := s.Terms[i]
				return []any{c.Name, "", c.Coef, c.StdError, c.Z, c.P, c.Mean}
			}
			f := s.Fields[i-len(s.Terms)]
			return []any{f.Kind, f.Vertex, f.Coef, f.StdError, none, none, f.Mean}
		}},
		human: func(p *page) { p.fit(e, s) },
	}
}

func (p *page) fit(e *gibbs.Ensemble, s *gibbs.Summary) {
	p.heading(e)
	switch {
	case math.IsNaN(s.MaxResidual):
		p.line("Fit:     none; the coefficients were given")
	case s.Converged:
		p.line("Fit:     %s, converged in %s; largest residual %.2g", s.Method, words.Count(s.Steps, "step"), s.MaxResidual)
	default:
		p.line("Fit:     NOT CONVERGED after %s; largest residual %.2g", words.Count(s.Steps, "step"), s.MaxResidual)
	}
	if len(s.Fields) > 0 {
		shown := s.Fields
		if len(shown) > mostFieldsShown {
			shown = shown[:10]
		}
		rows := [][]string{{"vertex", "field of", "mean", "coef", "std. error"}}
		for _, f := range shown {
			rows = append(rows, []string{f.Vertex, f.Kind, rounded(f.Mean, 4), rounded(f.Coef, 4), rounded(f.StdError, 3)})
		}
		if p.table("llrrr", rows); len(shown) < len(s.Fields) {
			p.line("... and %s more; --csv and --json give them all", words.Grouped(float64(len(s.Fields)-len(shown))))
		}
	}
	if len(s.Terms) > 0 {
		rows := [][]string{{"term", "coef", "std. error", "z", "p"}}
		for _, c := range s.Terms {
			rows = append(rows, []string{c.Name, rounded(c.Coef, 5), rounded(c.StdError, 4), zScore(c.Z), pValue(c.P)})
		}
		p.table("lrrrr", rows)
	}
	p.line("")
	if e.Network() != nil {
		p.line("Log-likelihood %s, AIC %s, BIC %s (%s)", rounded(s.LogLikelihood, 7), rounded(s.AIC, 6), rounded(s.BIC, 6), words.Count(s.Parameters, "parameter"))
	}
	p.line("Entropy %s nats", rounded(s.Entropy, 7))
	if e.Reference() == gibbs.Bernoulli {
		p.paragraph("A coefficient is the change in an edge's log-odds for each unit that the edge adds to the statistic.")
	} else {
		p.paragraph("A coefficient is the change in the log-odds of one more count on a pair, for each unit that this count adds to the statistic.")
	}
}
