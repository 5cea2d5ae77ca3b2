package fields

import (
	"math/rand/v2"
	"sort"

	"gonum.org/v1/gonum/floats"
)

// Sampler returns a function that makes exact draws. It gives both columns of a joint
// table, and otherwise the same value twice.
func (l *Law) Sampler() func(*rand.Rand) (x, out float64) {
	if l.isTable() {
		pick, out := picker(l.Weights), l.Values
		if l.Out != nil {
			out = l.Out.Values
		}
		return func(r *rand.Rand) (float64, float64) { row := pick(r); return l.Values[row], out[row] }
	}
	// By rejection, under a staircase: in each cell the weight is largest at an end.
	edges := subdivide(l.knots, 16)
	tops, areas := make([]float64, len(edges)-1), make([]float64, len(edges)-1)
	for i := range tops {
		tops[i] = max(l.weight(edges[i]), l.weight(edges[i+1]))
		areas[i] = tops[i] * (edges[i+1] - edges[i])
	}
	pick := picker(areas)
	return func(r *rand.Rand) (float64, float64) {
		for {
			i := pick(r)
			if t := edges[i] + r.Float64()*(edges[i+1]-edges[i]); r.Float64()*tops[i] < l.weight(t) {
				x := l.at(t)
				return x, x
			}
		}
	}
}

func picker(weights []float64) func(*rand.Rand) int {
	below := floats.CumSum(make([]float64, len(weights)), weights)
	return func(r *rand.Rand) int { return sort.SearchFloat64s(below, (1-r.Float64())*below[len(below)-1]) }
}

// subdivide cuts each interval between two knots into equal parts.
func subdivide(knots []float64, parts int) []float64 {
	finer := []float64{knots[0]}
	for i := 1; i < len(knots); i++ {
		finer = append(finer, floats.Span(make([]float64, parts+1), knots[i-1], knots[i])[1:]...)
	}
	return finer
}
