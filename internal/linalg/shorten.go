package linalg

import (
	"math"
	"slices"

	"github.com/gibbsnet/gibbs/internal/kernel"
	"github.com/gibbsnet/gibbs/internal/work"
)

const (
	// mostLost is the share of its squared length that a row may have outside the basis. It is
	// checked as a difference of squares, whose own rounding error is about a tenth of that.
	mostLost = 4e-15
	// triedAtOnce is how many rows may join the basis before all are checked again.
	triedAtOnce = 64
	rowsInTask  = 48
)

// Shorten returns shorter rows with the same inner products Σ weights[k]·a[k]·b[k], each to within
// 4e-15 of the product of the two rows' lengths; or nil if they would need more than so many entries.
//
// They are coordinates in an orthonormal basis, which grows until it all but holds every row. The error is the inner
// product of what two rows have outside it. For n rows of length k and rank r, the cost is n·k·r.
func Shorten(run work.Runner, rows [][]float64, weights []float64, most int) ([][]float64, error) {
	s := &shortening{rows: rows, weights: weights, short: make([][]float64, len(rows))}
	var unheld []int
	for i, row := range rows {
		if s.squares = append(s.squares, s.square(row)); s.squares[i] > 0 {
			unheld = append(unheld, i)
		}
	}
	for len(unheld) > 0 {
		known, stride := len(s.weighted), (len(unheld)+triedAtOnce-1)/triedAtOnce
		for at := 0; at < len(unheld); at += stride {
			if s.include(unheld[at]); len(s.basis) > most {
				return nil, nil
			}
			unheld[at] = -1
		}
		if err := s.project(run, s.weighted[known:]); err != nil {
			return nil, err
		}
		unheld = slices.DeleteFunc(unheld, func(i int) bool {
			return i < 0 || s.squares[i]-kernel.Dot(s.short[i], s.short[i]) <= mostLost*s.squares[i]
		})
	}
	return s.short, nil
}

type shortening struct {
	rows, short [][]float64
	weights     []float64
	squares     []float64 // by row

	basis    [][]float64
	weighted []float64 // the basis times the weights, by rows
	spare    []float64
}

func (s *shortening) square(row []float64) float64 {
	s.spare = append(s.spare[:0], row...)
	kernel.Mul(s.spare, s.spare, s.weights)
	return kernel.Dot(s.spare, row)
}

// include adds to the basis what a row has outside it, unless that is negligible. Gram and Schmidt's
// step is made twice, since the first leaves a rounding error that is large beside so small a rest.
func (s *shortening) include(i int) {
	rest, square := slices.Clone(s.rows[i]), 0.0
	for range 2 {
		for j, vector := range s.basis {
			kernel.AddScaled(rest, vector, -kernel.Dot(rest, s.weighted[j*len(rest):]))
		}
		if square = s.square(rest); square <= mostLost/10*s.squares[i] {
			return
		}
	}
	kernel.Affine(rest, rest, 1/math.Sqrt(square), 0)
	kernel.Mul(s.spare, rest, s.weights)
	s.basis, s.weighted = append(s.basis, rest), append(s.weighted, s.spare...)
}

// project gives every row its coordinates along some new vectors.
func (s *shortening) project(run work.Runner, weighted []float64) error {
	k := len(s.weights)
	added := len(weighted) / k
	if added == 0 {
		return nil
	}
	return work.Each(run, (len(s.rows)+rowsInTask-1)/rowsInTask, func() []float64 { return make([]float64, rowsInTask*(k+added)) }, func(room []float64, task int) {
		first := task * rowsInTask
		rows, coordinates := s.rows[first:min(len(s.rows), first+rowsInTask)], room[rowsInTask*k:]
		for i, row := range rows {
			copy(room[i*k:], row)
		}
		kernel.Products(coordinates, room[:len(rows)*k], weighted, k)
		for i := range rows {
			s.short[first+i] = append(s.short[first+i], coordinates[i*added:][:added]...)
		}
	}, func([]float64, int) error { return nil })
}
