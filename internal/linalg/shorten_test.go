package linalg

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gibbsnet/gibbs/internal/work"
)

func TestShortRowsKeepTheirProducts(t *testing.T) {
	r, run := rand.New(rand.NewPCG(1, 2)), work.Runner{Context: t.Context()}
	rows, weights := make([][]float64, 300), make([]float64, 200)
	for k := range weights {
		weights[k] = float64(1 + r.IntN(100))
	}
	for i := range rows {
		x := math.Exp(4 * r.NormFloat64())
		for k := range weights {
			rows[i] = append(rows[i], 1/(1+x*math.Exp(float64(k)/20)))
		}
	}
	clear(rows[3])
	rows[101][7] *= 1.001 // This one is like no other.
	short, err := Shorten(run, rows, weights, 40)
	if short == nil {
		t.Fatalf("got no rows, and %v", err)
	}
	for i, a := range rows {
		for j, b := range rows[:i+1] {
			var got, want, squareA, squareB float64
			for k, w := range weights {
				want, squareA, squareB = want+w*a[k]*b[k], squareA+w*a[k]*a[k], squareB+w*b[k]*b[k]
			}
			for k, x := range short[i] {
				got += x * short[j][k]
			}
			if !(math.Abs(got-want) <= 1e-14*math.Sqrt(squareA*squareB)) {
				t.Fatalf("rows %d and %d have the product %v, not %v", i, j, got, want)
			}
		}
	}
	for _, row := range rows {
		row[r.IntN(len(row))]++
	}
	if short, err := Shorten(run, rows, weights, 40); short != nil || err != nil {
		t.Errorf("rows of a high rank gave %d short ones, and %v", len(short), err)
	}
}
