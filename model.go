package gibbs

import (
	"errors"
	"fmt"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/graphio"
	"github.com/gibbsnet/gibbs/internal/term"
	"github.com/gibbsnet/gibbs/internal/words"
)

// Model says which ensemble is wanted. It needs a Formula, and one of Network and Vertices.
type Model struct {
	// Network is the observed network. Its statistics are the default targets.
	Network *graph.Graph
	// Vertices stands in for it when there are only measurements. Its edges are not used.
	Vertices *graph.Graph

	// Formula joins terms with +, as in `edges + nodematch("club")`. For [Fit] it may
	// also have the names of [NamedModels].
	Formula   string
	Reference Reference
	// Constraint narrows the set of graphs. It joins with + any of edges, edges(M), degrees,
	// odegrees, idegrees, b1degrees, b2degrees, bd(maxout=K) and blockdiag("attribute").
	// With counts it takes sum, sum(M) and blockdiag.
	Constraint string

	// Targets are the wanted means, in place of the network's. In order, they skip
	// offsets, and the statistics that take theirs from the vertex table, as degrees("k") does.
	Targets Values
	// Coef gives every coefficient, so that nothing is fitted.
	Coef Values
	// Offsets gives the coefficients of the formula's offset terms, which may be −Inf.
	Offsets Values

	// Method forces a way to fit and to solve: [Exact], [MPLE], [MCMLE] or [MCMC].
	Method Method
	// Taper adds a penalty that holds each dependent statistic near its target, which
	// keeps a model from being degenerate.
	Taper bool
	// Seed is for a fit by Markov chains, and for its likelihood.
	Seed uint64

	// PairCovariates holds what edgecov("name") refers to. A name that is not here
	// is read as the path of a file.
	PairCovariates map[string][]graphio.Pair
	// Reading settles what those files leave open, as in [graphio.ReadPairs].
	Reading graphio.Options
}

func (m Model) space() (term.Space, error) {
	space := term.Space{Graph: m.Network, Reference: term.Reference(m.Reference)}
	if (m.Network == nil) == (m.Vertices == nil) {
		return space, errors.New("a model needs either Network or Vertices, and not both")
	}
	if _, err := ParseReference(m.Reference.String()); err != nil {
		return space, err
	}
	if m.Network == nil {
		space.Graph = m.Vertices.WithEdges(nil, nil)
	}
	if space.Counts() {
		return space, term.CheckWeights(space.Graph, space.Reference)
	}
	return space, nil
}

// compiled is a formula built against a space.
type compiled struct {
	terms term.List
	// covariates holds those of edgecov that the formula uses.
	covariates map[string][]graphio.Pair
	notes      []string
}

// pairReader reads a covariate on pairs from a file.
type pairReader func(path string, g *graph.Graph) ([]graphio.Pair, []string, error)

func pairFiles(options graphio.Options) pairReader {
	return func(path string, g *graph.Graph) ([]graphio.Pair, []string, error) {
		return graphio.ReadPairs(path, g, true, options)
	}
}

func compile(formula string, env term.Env, known map[string][]graphio.Pair, read pairReader) (c compiled, err error) {
	c.covariates = map[string][]graphio.Pair{}
	env.Pairs = func(name string) (entries []term.PairValue, err error) {
		pairs, ok := known[name]
		if !ok {
			var notes []string
			if pairs, notes, err = read(name, env.Graph); err != nil {
				return nil, err
			}
			c.notes = append(c.notes, notes...)
		}
		c.covariates[name], entries = pairs, make([]term.PairValue, len(pairs))
		for i := 0; i < len(pairs) && err == nil; i++ {
			entries[i].Edge, err = findEnds(env.Graph, pairs[i].Source, pairs[i].Target)
			entries[i].Value = pairs[i].Value
		}
		return entries, err
	}
	env.Note = func(note string) { c.notes = append(c.notes, note) }
	if c.terms, err = term.Compile(formula, env); err != nil {
		return c, err
	}
	return c, checkFields(c.terms)
}

func findEnds(g *graph.Graph, source, target string) (graph.Edge, error) {
	var ends [2]int32
	for i, id := range []string{source, target} {
		v, ok := g.Vertex(id)
		if !ok {
			return graph.Edge{}, fmt.Errorf("there is no vertex %q; the ids are %s", id, words.ListOf(g.Len(), g.ID))
		}
		ends[i] = int32(v)
	}
	return graph.Edge{From: ends[0], To: ends[1]}, nil
}
