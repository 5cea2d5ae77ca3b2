package cli

import (
	"slices"

	"github.com/gibbsnet/gibbs/internal/formula"
)

// eachNode visits every part of a formula. It visits nothing in one that does not
// parse, which the library reports.
func eachNode(text string, visit func(*formula.Expr)) {
	pending, _ := formula.Parse(text)
	for i := 0; i < len(pending); i++ {
		visit(pending[i])
		for _, arg := range pending[i].Args {
			if arg.Value != nil {
				pending = append(pending, arg.Value)
			}
		}
	}
}

// covariateFiles returns the paths that a formula's edgecov terms may read.
func covariateFiles(text string) (paths []string) {
	eachNode(text, func(e *formula.Expr) {
		for _, arg := range e.Args {
			if e.Text == "edgecov" && arg.Value != nil && arg.Value.Kind == formula.String {
				paths = append(paths, arg.Value.Text)
			}
		}
	})
	return paths
}

// hasTerm reports whether a formula has a term with one of the names.
func hasTerm(text string, names ...string) bool {
	terms, _ := formula.Parse(text)
	return slices.ContainsFunc(terms, func(e *formula.Expr) bool { return slices.Contains(names, e.Text) })
}
