package estimate

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/gibbsnet/gibbs/internal/mcmc"
	"github.com/gibbsnet/gibbs/internal/term"
	"github.com/gibbsnet/gibbs/internal/toggle"
	"github.com/gibbsnet/gibbs/internal/words"
)

// ErrDegenerate marks a model whose networks are nothing like the one that it is fitted to.
var ErrDegenerate = errors.New("the model is degenerate")

// probe runs a chain from a dense start, and keeps where it ends for the last rounds. It
// sets Failure if that chain stays in a phase that outweighs every graph of the right
// size together, or if the search is known to have failed.
func (s *search) probe(failed bool) error {
	law := s.law()
	s.run.Stage("trying a dense start").Report(0, 0)
	dense, err := mcmc.DenseStart(s.run, law, s.start, s.Seed, int(1.25*s.edges+4*math.Sqrt(s.edges)))
	if err != nil {
		return err
	}
	entropy := combin.LogGeneralizedBinomial(s.Space.Graph.Pairs(), s.edges)
	outweighs := dense.Held && law.LogWeight(dense.X)-law.LogWeight(s.design.Values(s.start)) > entropy
	if s.dense = dense.Graph; !failed && !outweighs {
		if len(s.dense.Edges()) > s.pool.MostEdges {
			s.dense = s.start
			s.note("a chain from a dense start stayed at %s; if that phase outweighs the one that was fitted, the model is degenerate, and --taper would guard against it",
				words.Count(len(dense.Graph.Edges()), "edge"))
		}
		return nil
	}
	end := dense.X
	if !dense.Held {
		end = s.furthestChain()
	}
	pool := mcmc.NewPool(law, s.sparse, s.Seed, forShuffling)
	pool.MostEdges = s.pool.MostEdges
	sparse, err := pool.Run(s.run, mcmc.Goal{ESS: 10, MostWork: s.sweeps(100)})
	if err != nil {
		return err
	}
	reached := func(edges int, rising bool) string {
		if rising {
			return "runs past " + words.Count(edges, "edge")
		}
		return "ends at " + words.Count(edges, "edge")
	}
	fromSparse := len(pool.Graph(0).Edges())
	if sparse.Stop == mcmc.RanAway {
		fromSparse = pool.MostEdges
	}
	culprit := Culprit(law, s.targets, end)
	s.Failure = fmt.Errorf("%w: no coefficients hold its networks near the target of %s. With %s = %.3g, a chain from a sparse start %s, and one from a dense start %s. "+
		"The term at fault is %s; %s", ErrDegenerate, words.Count(math.Round(s.edges), "edge"), s.design.Name(culprit), s.coef[culprit],
		reached(fromSparse, sparse.Stop == mcmc.RanAway), reached(len(dense.Graph.Edges()), false), s.design.Term(culprit).Source, s.remedy(culprit))
	return nil
}

// furthestChain returns the statistics of the chain with the most edges.
func (s *search) furthestChain() []float64 {
	g := s.pool.Graph(0)
	for chain := 1; chain < mcmc.Chains; chain++ {
		if other := s.pool.Graph(chain); len(other.Edges()) > len(g.Edges()) {
			g = other
		}
	}
	return s.design.Values(g)
}

// Culprit returns the dependent parameter that gains most from one set of statistics to another.
func Culprit(law *toggle.Law, from, to []float64) (culprit int) {
	for p := range law.Dependent {
		if law.Coef[p]*(to[p]-from[p]) > law.Coef[culprit]*(to[culprit]-from[culprit]) {
			culprit = p
		}
	}
	return culprit
}

// remedy suggests what to do about a term that is unstable.
func (s *search) remedy(p int) string {
	if s.Problem.Taper {
		return "a taper does not hold it either, so drop it, or add terms for the groups or degrees that it stands in for"
	}
	t := s.design.Term(p)
	switch _, curved := t.Term.(*term.Curved); {
	case term.Linear(t.Term):
		return "loosen the constraint, or drop the term"
	case curved:
		return "give it a small decay and fixed=TRUE, or add --taper"
	case strings.Contains(t.Name(0), "gw"):
		return "lower its decay, add terms for groups or degrees, or add --taper"
	}
	better := "gwesp"
	if bipartite := s.Space.Graph.Side1() > 0; s.design.Traits(p).Reach > 1 && bipartite {
		better = "gwb1dsp"
	} else if s.design.Traits(p).Reach == 1 {
		better = map[string]string{"undirected": "gwdegree", "directed": "gwidegree", "bipartite": "gwb1degree"}[s.Space.Graph.Kind().String()]
	}
	return fmt.Sprintf("replace it with a gw term such as %s(0.25, fixed=TRUE), or add --taper", better)
}

func (s *search) notMixing(r *round) error {
	if math.IsNaN(r.ESS) {
		return errors.New("the chains do not mix: the terms are too dear to compute on this network for them to get anywhere; use cheaper terms, or --method mple")
	}
	slowest := min(r.Slowest, len(s.coef)-1)
	culprit := slowest
	for p := range s.design.Dependent {
		if culprit >= s.design.Dependent || r.Watched[p].ESS < r.Watched[culprit].ESS {
			culprit = p
		}
	}
	state := "they have not forgotten where they were"
	if r.RHat > 1.5 {
		state = "they drift, or stay in different phases, as those of a degenerate model do"
	}
	return fmt.Errorf("the chains do not mix: after %s each, %s has an effective sample size of only %.0f, and R-hat is %.2f, so %s. The slowest term is %s; %s",
		words.Count(r.Steps, "step"), s.design.Name(slowest), r.ESS, r.RHat, state, s.design.Term(culprit).Source, s.remedy(culprit))
}

func (s *search) notSettling() error {
	advice := "look for terms that nearly repeat each other, or that are as high or as low as the constraint allows"
	if !s.Attained {
		advice = "the targets may be impossible together; check them"
	} else if s.decays != nil {
		advice = "the network may say little about the decay; give it, and fixed=TRUE"
	}
	if s.latest == nil {
		return fmt.Errorf("%w: its chains ran away in every round; %s", ErrDegenerate, s.remedy(0))
	}
	worst, gap := 0, 0.0
	for _, p := range s.latest.system.params {
		if z := math.Abs(s.targets[p]-s.latest.mean[p]) / math.Sqrt(s.latest.Watched[p].Variance); z > gap {
			worst, gap = p, z
		}
	}
	return fmt.Errorf("after %s, %s is still %.2g standard deviations off its target; %s", words.Count(s.Steps, "round"), s.design.Name(worst), gap, advice)
}
