package term

import (
	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/live"
)

// Triadic is a term some of whose statistics are sums over triples of vertices.
type Triadic interface {
	Term
	// Polynomial returns the k-th statistic in that form, or nil.
	Polynomial(k int) *Polynomial
}

// Polynomial writes a statistic in the variables φ_x(i,j), which are 1 when the
// state of the dyad, seen from i, has all the bits of x:
//
//	Constant + Σ_{i<j} Linear[x] φ_x(i,j)
//	         + Σ_i Σ_{j<k} Wedge[side of i][u][v] φ_u(i,j) φ_v(i,k)
//	         + Σ_{i<j<k} Closed[x][u][v] φ_x(i,j) φ_u(i,k) φ_v(j,k)
//
// summed over x, u and v from 1. It does not depend on the order of the vertices.
// One-mode graphs have only side 0.
type Polynomial struct {
	Constant float64
	Linear   [4]float64
	Wedge    [2][4][4]float64
	Closed   [4][4][4]float64
}

// IsClosed reports whether the statistic depends on all three dyads of a triple at once.
func (p *Polynomial) IsClosed() bool { return p.Closed != [4][4][4]float64{} }

// Has reports whether φ_x occurs.
func (p *Polynomial) Has(x int) bool {
	return p.Linear[x] != 0 || p.Wedge[0][x] != [4]float64{} || p.Wedge[1][x] != [4]float64{} || p.Closed[x] != [4][4]float64{}
}

// triple holds the edges among three vertices, as a matrix.
type triple [3][3]bool

// overTriples expands Σ f over the triples of a one-mode graph, by Möbius
// inversion of f's table.
func overTriples(g *graph.Graph, f func(*triple) float64) *Polynomial {
	var c [64]float64
	for code := range c {
		var t triple
		for d, pair := range [3][2]int{{0, 1}, {0, 2}, {1, 2}} {
			state := code >> (2 * d)
			t[pair[0]][pair[1]], t[pair[1]][pair[0]] = state&Out != 0, state&In != 0
			if g.Kind() != graph.Directed {
				t[pair[1]][pair[0]] = state&Out != 0
			}
		}
		c[code] = f(&t)
	}
	for bit := 1; bit < len(c); bit <<= 1 {
		for code := range c {
			if code&bit != 0 {
				c[code] -= c[code^bit]
			}
		}
	}
	n := float64(g.Len())
	p := &Polynomial{Constant: c[0] * n * (n - 1) * (n - 2) / 6}
	for x := Out; x <= Both; x++ {
		p.Linear[x] = c[x] * (n - 2)
		for u := Out; u <= Both; u++ {
			p.Wedge[0][x][u] = c[x|u<<2]
			for v := Out; v <= Both; v++ {
				p.Closed[x][u][v] = c[x|u<<2|v<<4]
			}
		}
	}
	return p
}

// wedgeCounts holds a graph's value of each linear and wedge monomial.
type wedgeCounts struct {
	linear [4]float64
	wedge  [2][4][4]float64
}

func (v *View) wedgeCounts() *wedgeCounts {
	if v.wedges != nil {
		return v.wedges
	}
	degree := [][]int32{nil, v.degrees(bothEnds)}
	if v.Kind() == graph.Directed {
		degree = [][]int32{nil, v.degrees(tailEnd), v.degrees(headEnd), (&View{Graph: v.WithEdges(v.mutualPairs(), nil)}).degrees(bothEnds)}
	}
	w := &wedgeCounts{}
	for side, vertices := range [][2]int{{0, v.Side1()}, {v.Side1(), v.Len()}} {
		if v.Kind() != graph.Bipartite {
			side = 0
		}
		for x := Out; x < len(degree); x++ {
			for u := Out; u < len(degree); u++ {
				var ends, ordered int64
				for i := vertices[0]; i < vertices[1]; i++ {
					ends += int64(degree[x][i])
					ordered += int64(degree[x][i])*int64(degree[u][i]) - int64(degree[x|u][i])
				}
				if w.wedge[side][x][u] += float64(ordered) / 2; u == Out {
					w.linear[x] += float64(ends) / 2
				}
			}
		}
	}
	v.wedges = w
	return w
}

func (p *Polynomial) value(view *View) float64 {
	var sum float64
	if p.Linear != [4]float64{} || p.Wedge != [2][4][4]float64{} {
		w := view.wedgeCounts()
		for x := Out; x <= Both; x++ {
			sum += p.Linear[x] * w.linear[x]
			for u := Out; u <= Both; u++ {
				sum += p.Wedge[0][x][u]*w.wedge[0][x][u] + p.Wedge[1][x][u]*w.wedge[1][x][u]
			}
		}
	}
	if p.IsClosed() {
		for code, triples := range view.closure().byCode {
			for monomial := code; monomial > 0 && triples > 0; monomial = (monomial - 1) & code {
				sum += p.Closed[monomial&3][monomial>>2&3][monomial>>4] * float64(triples)
			}
		}
	}
	return sum + p.Constant
}

// changer differentiates the polynomial. An edge from i to j turns on φ_Out(i,j), and
// φ_Both(i,j) if it is returned; each then multiplies degrees and common neighbours.
func (p *Polynomial) changer(g *live.Graph) func(i, j int32, present bool) float64 {
	last := Out
	if g.Directed {
		if last = In; p.Has(Both) {
			last = Both
			g.KeepMutual()
		}
	}
	headSide, hasWedges := count(g.Vertices.Kind() == graph.Bipartite), p.Wedge != [2][4][4]float64{}
	return func(i, j int32, present bool) (sum float64) {
		state := Out * count(present)
		if g.Directed && g.Has(j, i) {
			state |= In
		}
		for x := Out; x <= min(last, state|Out); x += In {
			sum += p.Linear[x]
			for u := Out; u <= last; u++ {
				if hasWedges {
					back, backState := x, state
					if g.Directed {
						back, backState = live.Reverse(x), live.Reverse(state)
					}
					if c := p.Wedge[0][x][u]; c != 0 {
						sum += c * float64(g.Degree(i, u)-count(state&u == u))
					}
					if c := p.Wedge[headSide][back][u]; c != 0 {
						sum += c * float64(g.Degree(j, u)-count(backState&u == u))
					}
				}
				for v := Out; v <= last; v++ {
					if c := p.Closed[x][u][v]; c != 0 {
						sum += c * float64(g.CountCommon(i, u, j, v))
					}
				}
			}
		}
		return sum
	}
}
