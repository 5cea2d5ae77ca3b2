// Package linalg solves with covariance matrices that may be singular.
//
// Gonum's pivoted factorisation reorders the variables by size. Here they keep
// the order of the formula, so that a redundant one is the later of its group and
// can be named with the earlier ones that it repeats.
package linalg

import (
	"math"

	"github.com/gibbsnet/gibbs/internal/kernel"
)

// batch is how many rows are worked on together, to reuse each row that is read.
const batch = 16

// Cholesky is the factor L of A = L·Lᵀ, over the variables that were kept.
type Cholesky struct {
	n     int
	lower []float64 // by rows; the diagonal holds 1/L[j][j], or 0 if j was dropped
}

// Factor overwrites the lower triangle of a symmetric n×n matrix. For each
// variable in turn, pivot is given the variance left after the earlier ones, and
// returns the value to use, or 0 to drop the variable. It costs n³/6.
func Factor(a []float64, n int, pivot func(j int, left float64) float64) Cholesky {
	for first := 0; first < n; first += batch {
		last := min(first+batch, n)
		for j := range last {
			earlier := a[j*n : j*n+j]
			if j >= first {
				if p := pivot(j, a[j*n+j]-kernel.Dot(earlier, earlier)); p > 0 {
					a[j*n+j] = 1 / math.Sqrt(p)
				} else {
					a[j*n+j] = 0
				}
			}
			for i := max(first, j+1); i < last; i++ {
				a[i*n+j] = (a[i*n+j] - kernel.Dot(earlier, a[i*n:])) * a[j*n+j]
			}
		}
	}
	return Cholesky{n, a}
}

func (c Cholesky) row(j int) (earlier []float64, inverse float64) {
	return c.lower[j*c.n : j*c.n+j], c.lower[j*c.n+j]
}

// Dropped reports whether variable j was dropped.
func (c Cholesky) Dropped(j int) bool { return c.lower[j*c.n+j] == 0 }

// Solve replaces x by A⁻¹x, with 0 for the dropped variables.
func (c Cholesky) Solve(x []float64) {
	if c.n == 1 {
		x[0] *= c.lower[0] * c.lower[0]
		return
	}
	for j := range c.n {
		earlier, inverse := c.row(j)
		x[j] = (x[j] - kernel.Dot(earlier, x)) * inverse
	}
	c.backward(x[:c.n])
}

func (c Cholesky) backward(x []float64) {
	for j := len(x) - 1; j >= 0; j-- {
		earlier, inverse := c.row(j)
		x[j] *= inverse
		kernel.AddScaled(x[:j], earlier, -x[j])
	}
}

// NullVector returns, for a dropped variable j, the x with x[j] = 1 and A·x = 0
// that otherwise uses only earlier, kept variables.
func (c Cholesky) NullVector(j int) []float64 {
	x := make([]float64, c.n)
	earlier, _ := c.row(j)
	kernel.AddScaled(x[:j], earlier, -1)
	c.backward(x[:j])
	x[j] = 1
	return x
}

// InverseDiagonal returns the diagonal of A⁻¹. It costs n³/6.
func (c Cholesky) InverseDiagonal() []float64 {
	diagonal, columns := make([]float64, c.n), make([]float64, batch*c.n)
	for first := 0; first < c.n; first += batch {
		for j := first; j < c.n; j++ {
			earlier, inverse := c.row(j)
			for k := first; k <= min(j, first+batch-1); k++ {
				x := columns[(k-first)*c.n:][:c.n] // Column k of L⁻¹.
				if x[j] = inverse; j > k {
					x[j] *= -kernel.Dot(earlier[k:], x[k:])
				}
				diagonal[k] += x[j] * x[j]
			}
		}
	}
	return diagonal
}
