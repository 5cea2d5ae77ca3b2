package gibbs

import (
	"errors"
	"math"
	"slices"

	"github.com/gibbsnet/gibbs/internal/number"
	"github.com/gibbsnet/gibbs/internal/term"
)

// solve adds the points of a method that has one answer.
func (s *sweeper) solve(method Method, at place, e *Ensemble) error {
	query := Query{Options: Options{Threads: s.Threads}, Observe: "edges"}
	if s.Observe != "" {
		query.Observe += " + " + s.Observe
	}
	p := SweepPoint{Method: method, Standing: Equilibrium}
	switch method {
	case Saddle:
		solution, err := e.SolveSaddle(s.run.Context, query)
		if err != nil {
			return err
		}
		if p.LogPartition = solution.LogPartition; solution.doubtful {
			p.Standing = Unsettled
		}
		s.add(p, at, s.pick(solution.Statistics), nil)
	case Series:
		return s.series(at, e, query)
	default:
		sums, err := e.totals(s.quiet, query)
		if err != nil {
			return err
		}
		moments, err := e.moments(s.quiet, e.atDecays(s.terms), false)
		if err != nil {
			return err
		}
		p.LogPartition = sums.logZ
		s.add(p, at, moments.Mean, nil)
	}
	return nil
}

// series adds a point for each order. All are judged by the highest, or by order 2, since one term shows nothing.
func (s *sweeper) series(at place, e *Ensemble, query Query) error {
	// An observed term that is no pattern is left to the other methods.
	query.Observe = "edges"
	for _, t := range s.terms {
		if _, err := e.seriesParts(appendNew(e.terms, term.List{t})); err == nil && e.findTerm(t) < 0 && t.Source != "edges" {
			query.Observe += " + " + t.Source
		}
	}
	solution, err := e.sumSeries(s.run.Context, query, max(2, slices.Max(s.Orders)))
	if err != nil && !errors.Is(err, ErrNotConverged) {
		return err
	}
	state := Unsettled
	if err == nil && solution.Settling {
		state = Equilibrium
		if _, _, outweighed := e.otherPhase(e.edgesOfSeries(s.quiet, solution)); outweighed {
			state = Metastable
		}
	}
	for _, order := range s.Orders {
		p, means := SweepPoint{Method: Series, Order: order, Standing: state, LogPartition: math.NaN()}, []Moments(nil)
		if err == nil {
			p.LogPartition, means = solution.Orders[order-1].LogPartition, slices.Clone(solution.Statistics)
			for k := range means {
				means[k].Mean = solution.Orders[order-1].Means[k]
			}
		}
		s.add(p, at, s.pick(means), nil)
	}
	return nil
}

// atDecays returns some terms, with the model's own as they are in this ensemble.
func (e *Ensemble) atDecays(terms term.List) term.List {
	terms = slices.Clone(terms)
	for i, t := range terms {
		if own := e.findTerm(t); own >= 0 {
			terms[i].Term = e.terms[own].Term
		}
	}
	return terms
}

// pick returns the means of the sweep's terms from among a solution's.
func (s *sweeper) pick(all []Moments) []float64 {
	means := number.Undefined(s.terms.Len())
	for k := range means {
		if at := slices.IndexFunc(all, func(m Moments) bool { return m.Name == s.terms.Name(k) }); at >= 0 {
			means[k] = all[at].Mean
		}
	}
	return means
}

func (s *sweeper) solveEach(method Method) error {
	points := s.points(method)
	for k := range points[0] * points[1] {
		s.run.Report(k, points[0]*points[1])
		if err := s.task(method, k, points[0]*points[1], func() error {
			return s.visit(placeOf(points, k%points[0], k/points[0]), func(at place, e *Ensemble) error { return s.solve(method, at, e) })
		}); err != nil {
			return err
		}
	}
	return nil
}
