package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gibbsnet/gibbs"
	"github.com/gibbsnet/gibbs/internal/words"
)

func (a *app) testCommand() *cobra.Command {
	var f modelFlags
	c := &cobra.Command{
		Use:   "test NETWORK -m FORMULA [--observe FORMULA]",
		Short: "Find which features of a network are more or less than a model explains",
		Example: `  gibbs test example:karate -m degrees
  gibbs test example:coleman -m 'degrees + mutual' --observe triadcensus -n 0`,
	}
	f.register(c)
	f.registerQuery(c, "`FORMULA` of the statistics to test (default: a useful set)",
		"draw `N` networks for the p-values; 0 uses a normal approximation (default: what a few seconds allow)")
	return a.command(c, func(ctx context.Context, path string) error {
		e, err := a.ensemble(ctx, &f, path)
		if err != nil {
			return err
		}
		query := a.query(&f)
		r, err := e.Test(ctx, query)
		if err != nil {
			return err
		}
		a.note(r.Notes...)
		statistics := recordsOf(r.Statistics, "name observed mean sd z p_low p_high method p_method verdict", func(c gibbs.Comparison) []any {
			return []any{c.Name, c.Observed, c.Mean, c.SD, c.Z, c.PLow, c.PHigh, c.Method, c.PMethod, c.Verdict}
		})
		return a.print(result{
			json: object{
				{"formula", e.Formula()}, {"reference", e.Reference().String()}, {"draws", r.Draws},
				{"seed", a.seedUsed(&f, query, r.Draws)}, {"statistics", statistics},
			},
			csv:   statistics,
			human: func(p *page) { p.test(e, r) },
		})
	})
}

func (p *page) test(e *gibbs.Ensemble, r *gibbs.TestResult) {
	p.heading(e)
	rows := [][]string{{"statistic", "observed", "mean", "sd", "z", "p low", "p high", "moments", "verdict"}}
	for _, c := range r.Statistics {
		rows = append(rows, []string{
			c.Name, rounded(c.Observed, 4), rounded(c.Mean, 4), rounded(c.SD, 3), zScore(c.Z), pValue(c.PLow), pValue(c.PHigh), string(c.Method), string(c.Verdict),
		})
	}
	p.table("lrrrrrrll", rows)
	p.findings(r, gibbs.More, "More than the model explains:")
	p.findings(r, gibbs.Less, "Less than the model explains:")
	if !slices.ContainsFunc(r.Statistics, func(c gibbs.Comparison) bool { return c.Verdict != gibbs.Typical }) {
		p.paragraph("The model explains all of these: each is in the range that its networks usually have.")
	}

	source := "by the normal approximation"
	if r.Draws > 0 {
		source = fmt.Sprintf("from %s (so never below %s)", words.Count(r.Draws, "draw"), pValue(1/float64(r.Draws+1)))
	}
	rule := "one of them is 0.025 or less"
	if r.Draws > 0 && r.Draws < gibbs.FewestForVerdict {
		rule = "z is beyond 1.96 either way, since the draws are few"
	}
	p.paragraph("Mean and sd are those of the model's networks, and z = (observed - mean) / sd. "+
		"The p-values are their chances of a value as low, or as high, %s. The verdict is more or less when %s.", source, rule)
	if strings.Contains(e.Formula(), "degrees") && slices.ContainsFunc(r.Statistics, func(c gibbs.Comparison) bool {
		return c.Verdict == gibbs.Less && strings.HasSuffix(c.Name, "star2")
	}) {
		p.paragraph("The model fixes degrees only on average. Their spread adds 2-stars to its networks, " +
			"so a network with exactly these degrees always has somewhat fewer.")
	}
}

// findings lists the statistics with one verdict, each beside what was expected.
func (p *page) findings(r *gibbs.TestResult, verdict gibbs.Verdict, title string) {
	const most = 20
	found := slices.DeleteFunc(slices.Clone(r.Statistics), func(c gibbs.Comparison) bool { return c.Verdict != verdict })
	if len(found) == 0 {
		return
	}
	p.paragraph("%s", title)
	for _, c := range found[:min(len(found), most)] {
		name := c.Name
		if c.Meaning != "" {
			name = c.Meaning
		}
		p.line("  %s: %s, where the model expects %s", name, rounded(c.Observed, 3), rounded(c.Mean, 3))
	}
	if len(found) > most {
		p.line("  and %s in the table", words.Count(len(found)-most, "other"))
	}
}
