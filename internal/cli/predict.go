package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/gibbsnet/gibbs"
	"github.com/gibbsnet/gibbs/graphio"
)

func (a *app) predictCommand() *cobra.Command {
	var f modelFlags
	var named []string
	var file string
	var top int
	c := &cobra.Command{
		Use:   "predict [NETWORK] -m FORMULA [--pair A,B]... [--pairs FILE] [--top K]",
		Short: "Give the probability of edges: named ones, or the likeliest absent ones",
		Example: `  gibbs predict example:karate -m degrees --pair 1,34 --pair 2,3
  gibbs predict example:karate -m 'degrees + nodematch("club")' --top 5`,
	}
	f.register(c)
	c.Flags().StringArrayVar(&named, "pair", nil, "a pair of ids `A,B`; may be repeated")
	c.Flags().StringVar(&file, "pairs", "", "`FILE` of pairs, laid out like an edge list")
	c.Flags().IntVar(&top, "top", 0, "the `K` likeliest edges that the network lacks (default: 10, if no pair is named)")
	return a.command(c, func(ctx context.Context, path string) error {
		if f.set.Changed("top") && top < 1 {
			return usagef("--top must be at least 1")
		} else if top == 0 && named == nil && file == "" {
			top = 10
		}
		e, err := a.ensemble(ctx, &f, path)
		if err != nil {
			return err
		}
		ids, err := a.askedPairs(e, named, file)
		if err != nil {
			return err
		}
		predictions, err := e.Predict(ids...)
		if err == nil && top > 0 {
			var absent []gibbs.Prediction
			absent, err = e.TopAbsent(ctx, top, a.options(&f))
			predictions = append(predictions, absent...)
		}
		if err != nil {
			return err
		}
		pairs := recordsOf(predictions, "source target probability expected", func(p gibbs.Prediction) []any {
			return []any{p.Source, p.Target, p.Probability, p.Expected}
		})
		return a.print(result{object{{"pairs", pairs}}, pairs, func(p *page) {
			p.heading(e)
			p.predictions(e, "The pairs asked for:", predictions[:len(ids)])
			if top > 0 && len(predictions) == len(ids) {
				p.paragraph("No edge is absent.")
			}
			title := "The likeliest absent edges:"
			if e.Network() == nil {
				title = "The likeliest edges:"
			}
			p.predictions(e, title, predictions[len(ids):])
		}})
	})
}

func (a *app) askedPairs(e *gibbs.Ensemble, named []string, file string) (ids [][2]string, err error) {
	for _, text := range named {
		pair, err := splitPair(text, e.Vertices())
		if err != nil {
			return nil, err
		}
		ids = append(ids, pair)
	}
	if file == "" {
		return ids, nil
	}
	listed, notes, err := graphio.ReadPairs(file, e.Vertices(), false)
	a.note(notes...)
	for _, pair := range listed {
		ids = append(ids, [2]string{pair.Source, pair.Target})
	}
	return ids, err
}

func (p *page) predictions(e *gibbs.Ensemble, title string, predictions []gibbs.Prediction) {
	if len(predictions) == 0 {
		return
	}
	rows := [][]string{{"source", "target", "probability", "mean count"}}
	for _, pair := range predictions {
		count := ""
		if e.Reference() != gibbs.Bernoulli {
			count = rounded(pair.Expected, 4)
		}
		rows = append(rows, []string{pair.Source, pair.Target, rounded(pair.Probability, 4), count})
	}
	p.paragraph("%s", title)
	p.table("llrr", rows)
}
