package linalg

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// covariance returns X·Xᵀ for a random X, in which each redundant row is twice
// row 0 less the row before it.
func covariance(r *rand.Rand, n int, redundant []int) *mat.Dense {
	x := mat.NewDense(n, 2*n+3, nil)
	for i := range n {
		for k := range 2*n + 3 {
			if x.Set(i, k, r.NormFloat64()); slices.Contains(redundant, i) {
				x.Set(i, k, 2*x.At(0, k)-x.At(i-1, k))
			}
		}
	}
	var a mat.Dense
	a.Mul(x, x.T())
	return &a
}

func TestAgainstGonum(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		n         int
		redundant []int
		apart     int // so many of the first variables are uncorrelated
	}{
		{1, nil, 0}, {2, nil, 0}, {panelWidth - 1, nil, 0}, {panelWidth, nil, 0}, {panelWidth + 1, nil, 0}, {4*panelWidth + 5, nil, 2*panelWidth + 7},
		{3, []int{2}, 0}, {250, []int{3, panelWidth, 2*panelWidth - 1, 249}, 0},
	} {
		a := covariance(r, c.n, c.redundant)
		for i := range c.apart {
			a.Set(i, i, 4*a.At(i, i))
			for j := range i {
				a.Set(i, j, 0)
				a.Set(j, i, 0)
			}
		}
		factor := Factor(slices.Clone(a.RawMatrix().Data), c.n, func(j int, left float64) float64 {
			if left < 1e-9*a.At(j, j) {
				return 0
			}
			return left
		})
		var kept []int
		for j := range c.n {
			if factor.Dropped(j) != slices.Contains(c.redundant, j) {
				t.Fatalf("%v: Dropped(%d) is %v", c, j, factor.Dropped(j))
			} else if !factor.Dropped(j) {
				kept = append(kept, j)
			}
		}
		var part, inverse mat.SymDense
		part.SubsetSym(mat.NewSymDense(c.n, a.RawMatrix().Data), kept)
		var reference mat.Cholesky
		if !reference.Factorize(&part) || reference.InverseTo(&inverse) != nil {
			t.Fatalf("%v: gonum cannot invert the kept part", c)
		}
		x, solution, diagonal := make([]float64, c.n), make([]float64, c.n), make([]float64, c.n)
		for j := range x {
			x[j] = r.NormFloat64()
		}
		for i, row := range kept {
			diagonal[row] = inverse.At(i, i)
			for j, column := range kept {
				solution[row] += inverse.At(i, j) * x[column]
			}
		}
		if factor.Solve(x); !floats.EqualApprox(x, solution, 1e-11) {
			t.Errorf("%v: solution %v, want %v", c, x, solution)
		}
		if got := factor.InverseDiagonal(); !floats.EqualApprox(got, diagonal, 1e-11) {
			t.Errorf("%v: diagonal %v, want %v", c, got, diagonal)
		}
		for _, j := range c.redundant {
			want := make([]float64, c.n)
			want[0], want[j-1], want[j] = -2, 1, 1
			if got := factor.NullVector(j); !floats.EqualApprox(got, want, 1e-10) {
				t.Errorf("%v: null vector %v, want %v", c, got, want)
			}
		}
	}
}

func TestRaisedPivotsAddARidge(t *testing.T) {
	x := []float64{4, 5}
	Factor([]float64{1, 1, 1, 2}, 2, func(_ int, left float64) float64 { return left + 1 }).Solve(x)
	if want := []float64{1.4, 1.2}; !floats.EqualApprox(x, want, 1e-14) { // 2a + b = 4, a + 3b = 5
		t.Errorf("got %v, want %v", x, want)
	}
}
