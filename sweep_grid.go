package gibbs

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/gibbsnet/gibbs/internal/words"
)

// place is the share of the way along each axis.
type place [2]float64

func (s *sweeper) ranges() (all []Range) {
	for _, axis := range s.Axes {
		all = append(all, axis.Ranges...)
	}
	return all
}

// points returns how many a method has on each axis.
func (s *sweeper) points(method Method) [2]int {
	usual := [2]int{101, 41}
	if method == MCMC {
		usual = [2]int{11, 7}
	} else if method == Exact && s.base.independent == nil {
		usual = [2]int{21, 11}
	}
	points := [2]int{1, 1}
	for k, axis := range s.Axes {
		points[k] = cmp.Or(axis.Points, usual[len(s.Axes)-1])
	}
	return points
}

func placeOf(points [2]int, column, row int) place {
	return place{float64(column) / float64(points[0]-1), float64(row) / float64(max(points[1]-1, 1))}
}

// values returns those of the ranges at a place, rounded as a user would type them.
func (s *sweeper) values(at place) (values []float64) {
	for k, axis := range s.Axes {
		for _, r := range axis.Ranges {
			unit := math.Pow(10, 13-math.Ceil(math.Log10(max(math.Abs(r.From), math.Abs(r.To), 1e-200))))
			values = append(values, math.Round((r.From*(1-at[k])+r.To*at[k])*unit)/unit+0)
		}
	}
	return values
}

// at returns the ensemble at a place.
func (s *sweeper) at(at place) (*Ensemble, error) {
	values, coef := s.values(at), slices.Clone(s.base.parameters().Coef)
	paper, _ := s.base.twoStar()
	for i, r := range s.ranges() {
		switch {
		case s.stats[i] >= 0:
			coef[s.stats[i]] = values[i]
			continue
		case r.Name == "J":
			paper.J = values[i]
		default:
			paper.B = values[i]
		}
		coef[0], coef[1] = paper.Coefficients()
	}
	e, err := s.base.withCoefficients(s.quiet, coef)
	return e, s.locate(at, err)
}

// locate says where an error arose.
func (s *sweeper) locate(at place, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("at %s: %w", s.describe(s.values(at)), err)
}

func (s *sweeper) describe(values []float64) string {
	return words.ListOf(len(values), func(i int) string { return fmt.Sprintf("%s = %.6g", s.ranges()[i].Name, values[i]) })
}

// visit calls a function with the ensemble at a place, unless the time has run out.
func (s *sweeper) visit(at place, f func(at place, e *Ensemble) error) error {
	if s.run.Expired() {
		return errOutOfTime
	}
	e, err := s.at(at)
	if err != nil {
		return err
	}
	return f(at, e)
}
