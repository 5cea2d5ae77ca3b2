package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gibbsnet/gibbs"
)

func (a *app) termsCommand() *cobra.Command {
	c := &cobra.Command{
		Use:     "terms [NAME]",
		Short:   "List the terms that formulas can use",
		Example: "  gibbs terms nodematch",
	}
	all, _ := gibbs.Terms() // Only a name can fail.
	for _, t := range all {
		c.ValidArgs = append(c.ValidArgs, t.Name+"\t"+t.Summary)
	}
	return a.command(c, func(_ context.Context, name string) error {
		terms, err := gibbs.Terms(strings.Fields(name)...)
		if err != nil {
			return err
		}
		list := recordsOf(terms, "name usage example summary kinds solvable", func(t gibbs.TermInfo) []any {
			return []any{t.Name, t.Usage, t.Example, t.Summary, kinds(t), t.Solvable}
		})
		return a.print(result{object{{"terms", list}}, list, func(p *page) {
			if name == "" {
				p.termList(terms)
				return
			}
			for _, t := range terms {
				p.term(t)
			}
		}})
	})
}

func kinds(t gibbs.TermInfo) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(t.Kinds), "[]"), " ", ", ")
}

func (p *page) termList(terms []gibbs.TermInfo) {
	p.line("A formula is terms joined by +, as in ergm. For a term's arguments: gibbs terms NAME")
	for _, solvable := range []bool{true, false} {
		rows := [][]string{{map[bool]string{true: "solved exactly", false: "dependent"}[solvable], "networks", "what it counts"}}
		for _, t := range terms {
			if t.Solvable == solvable {
				short := strings.NewReplacer("undirected, directed, bipartite", "all", "undirected, directed", "one-mode", "undirected, bipartite", "undirected")
				rows = append(rows, []string{t.Example, short.Replace(kinds(t)), t.Summary})
			}
		}
		p.table("lll", rows)
	}
}

func (p *page) term(t gibbs.TermInfo) {
	p.line("%s", t.Usage)
	p.paragraph("%s.", strings.ToUpper(t.Summary[:1])+t.Summary[1:])
	how := map[bool]string{true: "exactly", false: "by Markov chains, or exactly on a few vertices"}[t.Solvable]
	p.table("ll", [][]string{{"Networks:", kinds(t)}, {"Fitted:", how}, {"Example:", t.Example}})
}
