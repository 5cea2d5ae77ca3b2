package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gibbsnet/gibbs"
	"github.com/gibbsnet/gibbs/internal/evidence"
	"github.com/gibbsnet/gibbs/internal/figure"
	"github.com/gibbsnet/gibbs/internal/report"
	"github.com/gibbsnet/gibbs/internal/words"
)

func (a *app) testCommand() *cobra.Command {
	var f modelFlags
	var picture string
	var perVertex, byDegree bool
	c := &cobra.Command{
		Use:   "test NETWORK -m FORMULA [--observe FORMULA]",
		Short: "Find which features of a network are more or less than a model explains",
		Example: `  gibbs test example:karate -m degrees --plot nulls.svg
  gibbs test example:coleman -m 'degrees + mutual' --observe triadcensus -n 0
  gibbs test example:karate -m edges --constraint degrees -n 1000
  gibbs test example:lesmis -m uecm --per-vertex`,
	}
	f.register(c)
	f.registerQuery(c, "`FORMULA` of the statistics to test (default: a useful set)",
		"draw `N` networks for the p-values; 0 uses a normal approximation (default: what a few seconds allow)")
	c.Flags().BoolVar(&perVertex, "per-vertex", false, "test each vertex's degree, strength, clustering and neighbours' degree, and their curves against degree")
	c.Flags().BoolVar(&byDegree, "by-degree", false, "the same, but --csv gives the curves")
	registerPicture(c.Flags(), &picture, "each statistic against its null distribution, or the curves against degree,")
	return a.simulation(c, &f, func(ctx context.Context, path string) error {
		if (perVertex || byDegree) && f.observe != "" {
			return usagef("a test of each vertex has its own statistics; leave out --observe")
		}
		if err := a.checkPicture(picture); err != nil {
			return err
		}
		e, err := a.ensemble(ctx, &f, path)
		if err != nil {
			return err
		}
		if perVertex || byDegree {
			return a.testVertices(ctx, &f, e, byDegree, picture)
		}
		query := a.query(&f)
		query.KeepValues = picture != ""
		r, err := e.Test(ctx, query)
		if err != nil {
			return err
		}
		a.note(r.Notes...)
		if err := a.writeCharts(picture, e, func() []figure.Chart { return report.Nulls(r) }); err != nil {
			return err
		}
		statistics := recordsOf(r.Statistics, comparisonKeys, comparisonCells)
		return a.print(result{
			json: withModel(e, object{
				{"draws", r.Draws}, {"seed", a.seedUsed(&f, r.Draws > 0)}, {"statistics", statistics},
			}),
			csv:   statistics,
			human: func(p *page) { p.test(e, r) },
		})
	})
}

const comparisonKeys = "name observed mean sd z p_low p_high method p_method verdict"

func comparisonCells(c gibbs.StatisticTest) []any {
	return []any{c.Name, c.Observed, c.Mean, c.SD, c.Z, c.PLow, c.PHigh, c.Method, c.PMethod, c.Verdict}
}

func (p *page) test(e *gibbs.Ensemble, r *gibbs.TestResult) {
	p.heading(e)
	rows := [][]string{{"statistic", "observed", "mean", "sd", "z", "p low", "p high", "moments", "verdict"}}
	for _, c := range r.Statistics {
		rows = append(rows, []string{
			c.Name, words.Rounded(c.Observed, 4), words.Rounded(c.Mean, 4), words.Rounded(c.SD, 3), words.ZScore(c.Z), words.PValue(c.PLow), words.PValue(c.PHigh), string(c.Method), string(c.Verdict),
		})
	}
	p.table("lrrrrrrlv", rows)
	p.findings(r, gibbs.More, "More than the model explains:")
	p.findings(r, gibbs.Less, "Less than the model explains:")
	if !slices.ContainsFunc(r.Statistics, func(c gibbs.StatisticTest) bool { return c.Verdict != gibbs.Typical }) {
		p.styled(bold, "The model explains all of these: each is in the range that its networks usually have.")
	}

	source := "by the normal approximation"
	if r.Draws > 0 {
		source = fmt.Sprintf("from %s (so never below %s)", words.Count(r.Draws, "draw"), words.PValue(1/float64(r.Draws+1)))
	}
	rule := "one of them is 0.025 or less"
	if r.Draws > 0 && r.Draws < evidence.FewestForVerdict {
		rule = "z is beyond 1.96 either way, since the draws are few"
	}
	p.paragraph("Mean and sd are those of the model's networks (\"moments\" says how they were found), and z = (observed - mean) / sd. "+
		"The p-values are those networks' chances of a value as low, or as high, %s. The verdict is more or less when %s.", source, rule)
	if slices.ContainsFunc(r.Statistics, func(c gibbs.StatisticTest) bool { return report.OnlySpread(e, c) }) {
		p.paragraph("%s", report.SpreadNote)
	}
}

// findings lists the statistics with one verdict, strongest first, each beside what
// was expected. One term, such as the triad census, cannot crowd out the others.
func (p *page) findings(r *gibbs.TestResult, verdict gibbs.Verdict, title string) {
	const mostOfOneTerm = 3
	found := slices.DeleteFunc(slices.Clone(r.Statistics), func(c gibbs.StatisticTest) bool { return c.Verdict != verdict })
	if len(found) == 0 {
		return
	}
	slices.SortStableFunc(found, func(a, b gibbs.StatisticTest) int { return cmp.Compare(report.Strength(b), report.Strength(a)) })
	p.styled(verdictStyles[verdict], "%s", title)
	ofTerm, left := map[string]int{}, 0
	for _, c := range found {
		term, _, _ := strings.Cut(c.Name, ".")
		if ofTerm[term]++; ofTerm[term] > mostOfOneTerm {
			left++
			continue
		}
		p.line("  %s: %s, where the model expects %s", cmp.Or(c.Meaning, c.Name), words.InProse(c.Observed), words.InProse(c.Mean))
	}
	if left > 0 {
		p.line("  and %s, in the table", words.Count(left, "other"))
	}
}
