package fields

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gibbsnet/gibbs/internal/bisect"
	"github.com/gibbsnet/gibbs/internal/term"
)

// system is the equation Σ_j weight_j·mean(x_i + x_j) = target_i, for each atom i.
type system struct {
	reference term.Reference
	targets   atoms
	fields    []float64
}

// miss returns how far the mean of a vertex with field x is above a target, in logs or for
// simple graphs in log-odds. It sets the derivative by each partner's field.
func (s *system) miss(x, target float64, fields, slopes []float64) float64 {
	var mean float64
	for j, a := range s.targets {
		count := meanCount(s.reference, x+fields[j])
		mean, slopes[j] = mean+a.weight*count, -a.weight*countVariance(s.reference, count)
	}
	if s.reference == term.Geometric {
		floats.Scale(1/mean, slopes)
		return math.Log(mean / target)
	}
	floats.Scale(1/(mean*(1-mean)), slopes)
	return math.Log(mean / target * (1 - target) / max(1-mean, 0))
}

// linearise returns the misses at some fields, and sets their derivatives.
func (s *system) linearise(fields []float64, jacobian *mat.Dense) (misses []float64) {
	for i, a := range s.targets {
		row := jacobian.RawRowView(i)
		misses = append(misses, s.miss(fields[i], a.value, fields, row))
		row[i] += floats.Sum(row)
	}
	return misses
}

// solve takes damped Newton steps from its fields, for as long as they help. The caller judges the result.
func (s *system) solve(ctx context.Context) error {
	size := len(s.targets)
	jacobian := mat.NewDense(size, size, nil)
	misses := s.linearise(s.fields, jacobian)
	for steps, moved := 0, true; moved && steps < 60 && floats.Norm(misses, inf) > 1e-13 && ctx.Err() == nil; steps++ {
		var step mat.VecDense
		_ = step.SolveVec(jacobian, mat.NewVecDense(size, misses)) // A poor step fails in the search.
		moved = false
		for length, tries := min(1, 8/step.Norm(inf)), 0; !moved && tries < 20; length, tries = length/2, tries+1 {
			trial := floats.AddScaledTo(make([]float64, size), s.fields, -length, step.RawVector().Data)
			for i := 0; s.reference == term.Geometric && i < size; i++ {
				trial[i] = max(trial[i], s.fields[i]/4) // Each stays above 0.
			}
			if left := s.linearise(trial, jacobian); floats.Norm(left, 2) < floats.Norm(misses, 2)*(1-length/10) {
				s.fields, misses, moved = trial, left, true
			}
		}
	}
	return ctx.Err()
}

// field turns a coordinate into a field. For geometric counts it is the log, since tiny fields need all their digits.
func (s *system) field(coordinate float64) float64 {
	if s.reference == term.Geometric {
		return math.Exp(coordinate)
	}
	return coordinate
}

// coordinateOf solves for one more vertex, which is too rare to affect the others.
func (s *system) coordinateOf(target float64) float64 {
	slopes := make([]float64, len(s.fields))
	return bisect.Length(-underflow, underflow, func(u float64) bool { return s.miss(s.field(u), target, s.fields, slopes) <= 0 })
}
