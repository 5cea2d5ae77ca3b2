package gibbs

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/formula"
	"github.com/gibbsnet/gibbs/internal/term"
)

// NamedModel is one of the literature's null models. Its name, in any case, can stand in a
// formula for its terms, and sets the reference.
type NamedModel struct {
	Name, Formula string
	Reference     Reference
	Kinds         []graph.Kind
	Summary       string // what it is, as a phrase
}

// NamedModels lists the models that a formula can call by name.
func NamedModels() []NamedModel {
	u, d, b := []graph.Kind{graph.Undirected}, []graph.Kind{graph.Directed}, []graph.Kind{graph.Bipartite}
	const both = "degrees + strengths"
	return []NamedModel{
		{"ubcm", "degrees", Bernoulli, u, "the undirected binary configuration model"},
		{"dbcm", "degrees", Bernoulli, d, "the directed binary configuration model"},
		{"bicm", "degrees", Bernoulli, b, "the bipartite configuration model"},
		{"rbcm", "degrees + mutualdegrees", Bernoulli, d, "the reciprocal binary configuration model"},
		{"p1", "degrees + mutual", Bernoulli, d, "Holland and Leinhardt's model of sending, receiving and reciprocity"},
		{"uwcm", "strengths", Geometric, u, "the undirected weighted configuration model"},
		{"dwcm", "strengths", Geometric, d, "the directed weighted configuration model"},
		{"biwcm", "strengths", Geometric, b, "the bipartite weighted configuration model"},
		{"uecm", both, Geometric, u, "the undirected enhanced configuration model"},
		{"decm", both, Geometric, d, "the directed enhanced configuration model"},
		{"biecm", both, Geometric, b, "the bipartite enhanced configuration model"},
		{"crem", both, Exponential, slices.Concat(u, d, b), "the conditional reconstruction method, for real weights"},
		{"crema", both, Exponential, slices.Concat(u, d, b), "another name for crem"},
	}
}

// spellOut replaces the names of models in the formula, and says what they stand for.
func (m *Model) spellOut() (notes []string, err error) {
	calls, _ := formula.Parse(m.Formula) // Compiling reports any fault.
	var terms []string
	g, named := m.Network, NamedModels()
	if g == nil {
		g = m.Vertices
	}
	for _, call := range calls {
		at := slices.IndexFunc(named, func(n NamedModel) bool { return call.Kind == formula.Name && strings.EqualFold(n.Name, call.Text) })
		if at < 0 || g == nil || term.IsRegistered(call.Text) {
			terms = append(terms, call.Source)
			continue
		}
		n := named[at]
		meaning := fmt.Sprintf("%s stands for -m '%s'", call.Text, n.Formula)
		if n.Reference != Bernoulli {
			meaning += " --reference " + n.Reference.String()
		}
		if !slices.Contains(n.Kinds, g.Kind()) {
			return nil, fmt.Errorf("%s on a network that is %s, and this one is %s; give --%[2]s, or use that formula", meaning, n.Kinds[0], g.Kind())
		} else if m.Reference != Bernoulli && m.Reference != n.Reference {
			return nil, fmt.Errorf("%s, and not for a model with the reference %s; leave out --reference, or use the formula (to compare two references, save one fit with -o and add it with --fit)", meaning, m.Reference)
		}
		terms, notes, m.Reference = append(terms, n.Formula), append(notes, meaning), n.Reference
	}
	if notes != nil {
		m.Formula = strings.Join(terms, " + ")
	}
	return notes, nil
}
