package pairs

import (
	"slices"

	"github.com/gibbsnet/gibbs/internal/kernel"
	"github.com/gibbsnet/gibbs/internal/large"
	"github.com/gibbsnet/gibbs/internal/live"
	"github.com/gibbsnet/gibbs/internal/term"
	"github.com/gibbsnet/gibbs/internal/work"
)

// Closed triples take products of K×K matrices. These limits, on the multiply-adds
// and on the numbers stored, keep that to some ten seconds and half a gigabyte.
const (
	mostProducts = 3e11
	mostStored   = 1 << 26
)

// triples computes the moments of polynomials in the dyad variables φ.
//
// Write φ = M + ξ, with mean M and noise ξ of covariance C. A polynomial is then its
// mean plus terms in the noise of one, two and three dyads. Dyads are independent,
// so different terms are uncorrelated, and the covariance is a sum of three parts:
//
//	one dyad    Σ_ij  g C g′            g, the gradient at the mean
//	two dyads   Σ_ijk h h′ C_ik C_jk    h = Wedge + Closed·M_ij
//	three       Σ_ijk Closed Closed′ C_ij C_ik C_jk
//
// A feature is an M_u or a C_uv. Each sum over the third vertex k is a row sum of
// features, which costs K², or for closed triples a product of two, which costs K³ unless
// their rank is low.
type triples struct {
	*design
	at          point
	polynomials []placedPolynomial
	joint       bool
	closed      bool

	variables []int     // the states x whose φ_x occurs
	features  [][2]int  // {u, 0} for M_u, and {u, v} with u ≤ v for C_uv; the means come first
	feature   [4][4]int // the inverse, symmetric in u and v
	reverse   []int     // each feature as the other vertex sees it

	rowSums  []float64   // by slot and class: Σ_j X_f(i,j), and Σ_j X_f X_g
	matrices [][]float64 // if closed, X_f(a,b) by feature
	diagonal [][]float64
	short    []shortRows // the matrices again, or nil

	wedges     [2][9][9]float64 // by side: Σ_i Σ_{j<k} X_f(i,j) X_g(i,k), symmetrised
	oneDyad    []float64        // the first part, by pair of polynomials
	withLinear []float64        // the covariance of each polynomial with each parameter's statistic
	// closedSums has, by base b and features f and g, Σ_{i<j} B_b(i,j) Σ_k X_f(i,k) X_g(j,k).
	// The base of a mean is M_x, and that of a covariance is M_x M_x′ + C_xx′/3.
	closedSums []float64
}

func newTriples(d *design, at point, polynomials []placedPolynomial, joint bool) *triples {
	t := &triples{design: d, at: at, polynomials: polynomials, joint: joint}
	for x := term.Out; x <= term.Both; x++ {
		if slices.ContainsFunc(polynomials, func(p placedPolynomial) bool { return p.Has(x) || p.Has(t.flip(x)) }) {
			t.variables, t.features = append(t.variables, x), append(t.features, [2]int{x, 0})
		}
	}
	for i, u := range t.variables {
		for _, v := range t.variables[i:] {
			t.features = append(t.features, [2]int{u, v})
		}
	}
	for f, uv := range t.features {
		t.feature[uv[0]][uv[1]], t.feature[uv[1]][uv[0]] = f, f
	}
	for _, uv := range t.features {
		t.reverse = append(t.reverse, t.feature[t.flip(uv[0])][t.flip(uv[1])])
	}
	t.closed = slices.ContainsFunc(polynomials, placedPolynomial.IsClosed)
	return t
}

func (t *triples) flip(state int) int {
	if t.twoWay {
		return live.Reverse(state)
	}
	return state
}

// group returns the range of features that are of one kind with f.
func (t *triples) group(f int) (from, to int) {
	if f < len(t.variables) {
		return 0, len(t.variables)
	}
	return len(t.variables), len(t.features)
}

func (t *triples) isAffordable() bool {
	k, means, covariances := float64(t.count()), float64(len(t.variables)), float64(len(t.features)-len(t.variables))
	if t.closed {
		return k*k*k/2*(means*means+covariances*covariances) <= mostProducts && k*k*(means+covariances) <= mostStored
	}
	return t.classPairs()*len(t.features) <= mostClassPairs
}

// vector returns a feature of the tile's pairs.
func (t *triples) vector(of *tile, f int) []float64 {
	if uv := t.features[f]; uv[1] > 0 {
		return of.cov[uv[0]-1][uv[1]-1][:of.n]
	}
	return of.mean[t.features[f][0]-1][:of.n]
}

// slot returns, by class, the row sums of X_f X_g, or of X_f alone for g < 0.
func (t *triples) slot(sums []float64, f, g int) []float64 {
	f, g = max(f, g), min(f, g)
	return sums[(f*(f+3)/2+g+1)*t.count():][:t.count()]
}

func (t *triples) sum(run work.Runner) error {
	if err := t.sumRows(run); err != nil {
		return err
	}
	if t.mayShorten() {
		if err := t.shorten(run); err != nil {
			return err
		}
	}
	for f := range t.features {
		for g, to := t.group(f); g < to; g++ {
			first, second, both := t.slot(t.rowSums, f, -1), t.slot(t.rowSums, g, -1), t.slot(t.rowSums, f, g)
			for class, size := range t.size {
				t.wedges[t.side(class)][f][g] += size * (first[class]*second[class] - both[class]) / 2
			}
		}
	}
	return t.sumDyads(run)
}

func (t *triples) side(class int) int {
	if t.side1 > 0 && class >= t.side1 {
		return 1
	}
	return 0
}

func (t *triples) sumRows(run work.Runner) (err error) {
	k, n := t.count(), len(t.features)
	if t.closed {
		if err := checkStored(float64(n * k * k)); err != nil {
			return err
		}
	}
	for f := 0; t.closed && f < n; f++ {
		t.matrices, t.diagonal = append(t.matrices, large.Make[float64](k*k)), append(t.diagonal, make([]float64, k))
	}
	t.rowSums, err = t.sweep(run, n*(n+3)/2*k, func(tile *tile) func([]float64) {
		return func(sums []float64) {
			if t.mayShorten() {
				tile.void = -1 // A hole on the diagonal would raise the rank, and a path leaves out whatever is there.
			}
			tile.evaluate(t.at, false)
			weight, weighted := tile.weigh(), tile.product[:tile.n]
			for f, back := range t.reverse {
				x := t.vector(tile, f)
				total := kernel.AddMul(t.slot(sums, back, -1)[tile.from:][:tile.n], weight, x)
				t.slot(sums, f, -1)[tile.row] += total
				kernel.Mul(weighted, weight, x)
				for g, _ := t.group(f); g <= f; g++ {
					total = kernel.AddMul(t.slot(sums, back, t.reverse[g])[tile.from:][:tile.n], weighted, t.vector(tile, g))
					t.slot(sums, f, g)[tile.row] += total
				}
				if t.closed {
					copy(t.matrices[f][tile.row*k+tile.from:], x)
					for i, value := range x {
						t.matrices[back][(tile.from+i)*k+tile.row] = value
					}
					t.diagonal[f][tile.row] = t.matrices[f][tile.row*k+tile.row]
				}
			}
		}
	})
	for i := range t.rowSums {
		t.rowSums[i] /= t.size[i%k]
	}
	return err
}

func (t *triples) closedAt(base, f, g int) int { return (base*len(t.features)+f)*len(t.features) + g }

func (t *triples) sumDyads(run work.Runner) error {
	count, closedSize, linearSize := len(t.polynomials), t.closedAt(len(t.features), 0, 0), 0
	if t.joint {
		linearSize = count * t.params()
	}
	sums, err := t.sweep(run, count*count+closedSize+linearSize, func(tile *tile) func([]float64) {
		w := newDyadWorker(t, tile)
		return func(sums []float64) {
			oneDyad, closedSums := carve(&sums, count*count), carve(&sums, closedSize)
			tile.marginal = true
			tile.evaluate(t.at, false)
			if tile.weigh(); t.closed {
				w.findPaths()
				w.addClosed(closedSums)
			}
			w.findGradients()
			w.addOneDyad(oneDyad, sums)
		}
	})
	t.oneDyad, t.closedSums = carve(&sums, count*count), carve(&sums, closedSize)
	t.withLinear = sums
	return err
}

func (t *triples) mean(p *term.Polynomial) float64 {
	var sum float64
	for f, x := range t.variables {
		sum += p.Linear[x] * kernel.Dot(t.size, t.slot(t.rowSums, f, -1)) / 2
		for g, u := range t.variables {
			sum += p.Wedge[0][x][u]*t.wedges[0][f][g] + p.Wedge[1][x][u]*t.wedges[1][f][g]
			for h, v := range t.variables {
				sum += p.Closed[x][u][v] * t.closedSums[t.closedAt(f, g, h)] / 3
			}
		}
	}
	return sum + p.Constant
}

// covariance is for polynomials i and j ≤ i.
func (t *triples) covariance(i, j int) float64 {
	p, q := t.polynomials[i], t.polynomials[j]
	sum := t.oneDyad[i*len(t.polynomials)+j]
	eachPair := func(visit func(u, v int)) {
		for _, u := range t.variables {
			for _, v := range t.variables {
				visit(u, v)
			}
		}
	}
	eachPair(func(u, v int) {
		eachPair(func(u2, v2 int) {
			f, g := t.feature[u][u2], t.feature[v][v2]
			for side, wedges := range &t.wedges {
				sum += p.Wedge[side][u][v] * q.Wedge[side][u2][v2] * wedges[f][g]
			}
			// u and v look from i and j at the centre k; a wedge looks out from it.
			pWedge, qWedge := p.Wedge[0][t.flip(u)][t.flip(v)], q.Wedge[0][t.flip(u2)][t.flip(v2)]
			for base, x := range t.variables {
				sum += (pWedge*q.Closed[x][u2][v2] + qWedge*p.Closed[x][u][v]) * t.closedSums[t.closedAt(base, f, g)]
			}
			eachPair(func(x, x2 int) {
				sum += p.Closed[x][u][v] * q.Closed[x2][u2][v2] * t.closedSums[t.closedAt(t.feature[x][x2], f, g)]
			})
		})
	})
	return sum
}
