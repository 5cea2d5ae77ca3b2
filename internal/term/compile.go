package term

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/formula"
	"github.com/gibbsnet/gibbs/internal/limit"
	"github.com/gibbsnet/gibbs/internal/source"
	"github.com/gibbsnet/gibbs/internal/words"
)

// mostStatistics bounds one term, since each step of a fit factors their covariance matrix.
// Per-vertex terms need no such matrix.
const mostStatistics = 5000

// Env is what a formula's terms are built against.
type Env struct {
	Space
	// Measuring is set when there is no model, so that weights can be added
	// whatever the reference.
	Measuring bool
	// Modelling is set for a model's own formula, which can have offsets and decays to estimate.
	Modelling bool
	// Note tells the user something. It may be nil.
	Note func(string)
	// Pairs returns the covariate that edgecov names.
	Pairs func(name string) ([]PairValue, error)
}

// Compile parses a formula and builds its terms.
func Compile(text string, env Env) (List, error) {
	calls, err := formula.Parse(text)
	if err != nil {
		return nil, err
	}
	if env.Note == nil {
		env.Note = func(string) {}
	}
	var list List
	var labelled float64 // the statistics that store a name
	for _, call := range calls {
		terms, err := buildOffset(call, env)
		if labelled += float64(terms.Len() - terms.Fields()); err == nil {
			err = limit.Formula.Check(labelled, "written out, the formula's statistics would take at least %s")
		}
		if err != nil {
			return nil, fmt.Errorf("%s (column %d of the formula): %w", source.Excerpt(call.Source), call.Column, err)
		}
		list = append(list, terms...)
	}
	return List{}.Append(list...), nil
}

// buildOffset builds terms that offset(...) may enclose.
func buildOffset(call *formula.Expr, env Env) (List, error) {
	if call.Text != "offset" || call.Kind == formula.String {
		return expand(call, env)
	}
	if !call.Is("offset", 1) {
		return nil, errors.New("offset takes one term, as in offset(edges); its coefficients go in --offset-coef")
	}
	terms, err := expand(call.Args[0].Value, env)
	for i, t := range terms {
		switch t.Term.(type) {
		case *PerVertex:
			err = errors.New("a per-vertex term cannot be an offset; put the values in the vertex table, and use offset(nodecov(...)) with coefficient 1")
		case *Curved:
			err = errors.New("an offset has nothing estimated; give its decay, and fixed=TRUE")
		}
		terms[i].Offset, terms[i].Source = true, "offset("+t.Source+")"
	}
	return terms, err
}

// expand builds one term, or those of a+b, a:b or a*b, which is a + b + a:b.
func expand(call *formula.Expr, env Env) (List, error) {
	if !call.Is("+", 2) && !call.Is(":", 2) && !call.Is("*", 2) {
		t, err := build(call, env)
		if err != nil {
			return nil, err
		}
		return List{{Term: t, Source: call.Source}}, nil
	}
	left, err := expand(call.Args[0].Value, env)
	if err != nil {
		return nil, err
	}
	right, err := expand(call.Args[1].Value, env)
	if err != nil || call.Text == "+" {
		return left.Append(right...), err
	}
	product, err := interact(left, right, env.Graph)
	if err != nil {
		return nil, err
	}
	if call.Text == ":" {
		return List{{Term: product, Source: call.Source}}, nil
	}
	return left.Append(right...).Append(Placed{Term: product, Source: call.Args[0].Value.Source + ":" + call.Args[1].Value.Source}), nil
}

func build(call *formula.Expr, env Env) (Term, error) {
	switch {
	case call.Kind == formula.Number || call.Kind == formula.String || call.IsOperator():
		return nil, errors.New("this is not a term; a formula is terms joined by +, which \"gibbs terms\" lists")
	case call.Text == "offset":
		return nil, errors.New("offset must enclose a whole term of the formula, as in offset(a:b)")
	}
	entry, err := Lookup(call.Text)
	if err != nil {
		return nil, err
	}
	if kind := env.Graph.Kind(); !slices.Contains(entry.Kinds, kind) {
		return nil, wrongKind(entry, kind)
	}
	if env.Modelling && entry.OnlyObserved() {
		return nil, errors.New("this term can be measured but not modelled; move it to --observe")
	}
	if env.Modelling && env.Counts() && !entry.Solvable {
		return nil, errors.New("dependent terms are modelled only on simple graphs; leave out --reference, or move the term to --observe")
	}
	a := &args{Env: env, name: entry.Name}
	if a.bind(entry.parameters(), call); a.err != nil {
		return nil, a.err
	}
	if err := a.checkRoom(); err != nil {
		return nil, err
	}
	t := entry.build(a)
	if _, perVertex := t.(*PerVertex); a.err == nil && !perVertex && t.Len() > mostStatistics {
		return nil, tooMany(t.Len())
	}
	return t, a.err
}

func tooMany(statistics int) error {
	return fmt.Errorf("this gives %d statistics, and the limit is %d; choose fewer with levels", statistics, mostStatistics)
}

// Lookup finds a term by name.
func Lookup(name string) (Entry, error) {
	var names []string
	for _, entry := range slices.Backward(Entries()) {
		if entry.Name == name || entry.Name == aliases[name] {
			return entry, nil
		}
		names = append(names, entry.Name)
	}
	slices.Reverse(names) // Of two names that are as near, the earlier is suggested.
	if slices.Contains(lacking, name) {
		hint := ""
		if slices.Contains(names, name+"s") {
			hint = fmt.Sprintf(" (for every vertex's own, use %ss)", name)
		}
		return Entry{}, fmt.Errorf("gibbs lacks ergm's term %s%s; \"gibbs terms\" lists those that it has", name, hint)
	}
	return Entry{}, fmt.Errorf("there is no term %q%s; \"gibbs terms\" lists them", name, words.Suggest(name, names))
}

func wrongKind(entry Entry, kind graph.Kind) error {
	remedy := map[string]string{"kstar": "use istar or ostar", "sociality": "use sender or receiver"}[entry.Name]
	switch {
	case remedy != "":
	case kind == graph.Bipartite && (entry.Name == "odegrees" || entry.Name == "idegrees"):
		remedy = "use b1degrees or b2degrees"
	case len(entry.Kinds) == 1:
		remedy = fmt.Sprintf("if the network is %s, add --%[1]s", entry.Kinds[0])
	case kind == graph.Directed:
		remedy = "\"gibbs terms\" lists the forms for directed networks, such as those that start with i and o"
	default:
		remedy = "it has no triangles, so use cycle(4)"
	}
	var suited []string
	for _, other := range entry.Kinds {
		suited = append(suited, other.String())
	}
	return fmt.Errorf("%s needs a network that is %s, and this one is %s; %s", entry.Name, strings.Join(suited, " or "), kind, remedy)
}
