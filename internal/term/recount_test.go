package term

import (
	"math"
	"slices"
	"strings"

	"github.com/gibbsnet/gibbs/graph"
)

// tuples adds a function over the sequences of k different vertices.
func (w *network) tuples(k int, f func(v []int) float64) float64 {
	var extend func(v []int) float64
	extend = func(v []int) (sum float64) {
		if len(v) == k {
			return f(v)
		}
		for next := range w.n {
			if !slices.Contains(v, next) {
				sum += extend(append(v, next))
			}
		}
		return sum
	}
	return extend(make([]int, 0, k))
}

func (w *network) overVertices(f func(v int) float64) float64 {
	return w.tuples(1, func(v []int) float64 { return f(v[0]) })
}

func (w *network) overEdges(f func(i, j int) float64) (sum float64) {
	for _, e := range w.pairs() {
		if w.edge[e.From][e.To] {
			sum += f(int(e.From), int(e.To))
		}
	}
	return sum
}

// overPairs takes both orders only if the network is directed, and pairs within a side too.
func (w *network) overPairs(f func(i, j int) float64) float64 {
	return w.tuples(2, func(v []int) float64 { return one(v[0] < v[1] || w.kind == graph.Directed) * f(v[0], v[1]) })
}

func (w *network) out(v int) float64 {
	return w.overVertices(func(u int) float64 { return one(w.edge[v][u]) })
}

func (w *network) in(v int) float64 {
	return w.overVertices(func(u int) float64 { return one(w.edge[u][v]) })
}

// where returns the network with the edges that meet a condition.
func (w *network) where(edge func(i, j int) bool) *network {
	other := *w
	other.edge = nil
	for i := range w.n {
		other.edge = append(other.edge, make([]bool, w.n))
		for j := range w.n {
			other.edge[i][j] = edge(i, j)
		}
	}
	return &other
}

func (w *network) symmetric() *network {
	other := w.where(func(i, j int) bool { return w.edge[i][j] || w.edge[j][i] })
	other.kind = graph.Undirected
	return other
}

func (w *network) partners(kind string, i, j int) float64 {
	e := w.edge
	return w.overVertices(func(k int) float64 {
		return one(map[string]bool{
			"OTP": e[i][k] && e[k][j], "ITP": e[j][k] && e[k][i], "OSP": e[i][k] && e[j][k], "ISP": e[k][i] && e[k][j],
			"RTP": e[i][k] && e[k][i] && e[j][k] && e[k][j],
		}[kind])
	})
}

// copies counts the different sets of edges onto which a pattern, with one letter a vertex, maps.
func (w *network) copies(pattern string) float64 {
	var letters []byte
	edges := strings.Split(pattern, ", ")
	for _, e := range edges {
		letters = append(letters, e[0], e[2])
	}
	slices.Sort(letters)
	letters = slices.Compact(letters)
	found := map[uint64]bool{} // A network here has at most 8 vertices.
	w.tuples(len(letters), func(v []int) float64 {
		var set uint64
		for _, e := range edges {
			i, j := v[slices.Index(letters, e[0])], v[slices.Index(letters, e[2])]
			if !w.edge[i][j] {
				return 0
			}
			if w.kind != graph.Directed {
				i, j = min(i, j), max(i, j)
			}
			set |= 1 << (8*i + j)
		}
		found[set] = true
		return 0
	})
	return float64(len(found))
}

func (w *network) cycles(from, to int) (counts []float64) {
	for k := from; k <= to; k++ {
		var edges []string
		for v := range k {
			edges = append(edges, string([]rune{rune('a' + v), '>', rune('a' + (v+1)%k)}))
		}
		counts = append(counts, w.copies(strings.Join(edges, ", ")))
	}
	return counts
}

// trails counts the walks a, b, c, d along three different edges, whose first and last point left or right.
func (w *network) trails(firstLeft, lastLeft bool) float64 {
	return w.tuples(2, func(v []int) (sum float64) {
		for a := range w.n {
			for d := range w.n {
				steps := [3][2]int{{a, v[0]}, {v[0], v[1]}, {v[1], d}}
				ok := true
				for k, left := range [3]bool{firstLeft, false, lastLeft} {
					if s := steps[k]; left || (w.kind != graph.Directed && s[0] > s[1]) {
						steps[k] = [2]int{s[1], s[0]}
					}
					ok = ok && w.edge[steps[k][0]][steps[k][1]] && !slices.Contains(steps[:k], steps[k])
				}
				sum += one(ok)
			}
		}
		return sum
	})
}

// census tells the types of triad apart by their dyads, and then by their degrees.
func (w *network) census() []float64 {
	names := strings.Fields("003 012 102 021D 021U 021C 111D 111U 030T 030C 201 120D 120U 120C 210 300")
	if w.kind != graph.Directed {
		names = strings.Fields("003 102 201 300")
	}
	counts := make([]float64, len(names))
	w.tuples(3, func(v []int) float64 {
		dyads := []byte("000")
		var out, in [3]int // of the edges that are not returned
		var paired [3]bool
		for x := range 3 {
			y := (x + 1) % 3
			there, back := count(w.edge[v[x]][v[y]]), count(w.edge[v[y]][v[x]])
			if dyads[2-there-back]++; there != back {
				out[x], in[y], out[y], in[x] = out[x]+there, in[y]+there, out[y]+back, in[x]+back
			} else if there == 1 {
				paired[x], paired[y] = true, true
			}
		}
		name := string(dyads)
		switch {
		case name == "111":
			name += []string{"U", "D"}[out[slices.Index(paired[:], false)]]
		case name == "030":
			name += []string{"C", "T"}[slices.Max(out[:])-1]
		case name[1] == '2':
			name += []string{"C", "D", "U"}[slices.Max(out[:])-1+2*(slices.Max(in[:])-1)]
		}
		counts[slices.Index(names, name)] += one(slices.IsSorted(v))
		return 0
	})
	return counts
}

func over(above, below float64) float64 {
	if below < 1e-9 {
		return 0
	}
	return above / below
}

func (w *network) clustering() float64 {
	u := w.symmetric()
	return u.overVertices(func(v int) float64 {
		closed := u.overEdges(func(i, j int) float64 { return one(u.edge[v][i] && u.edge[v][j]) })
		return over(closed, binomial(u.out(v), 2))
	}) / float64(w.n)
}

func (w *network) assortativity() float64 {
	sum := func(f func(x, y float64) float64) float64 {
		return w.overEdges(func(i, j int) float64 {
			return f(w.out(i), w.in(j)) + one(w.kind == graph.Undirected)*f(w.in(j), w.out(i))
		})
	}
	m := sum(func(_, _ float64) float64 { return 1 })
	meanX, meanY := over(sum(func(x, _ float64) float64 { return x }), m), over(sum(func(_, y float64) float64 { return y }), m)
	return over(sum(func(x, y float64) float64 { return (x - meanX) * (y - meanY) }),
		math.Sqrt(sum(func(x, _ float64) float64 { return (x - meanX) * (x - meanX) })*sum(func(_, y float64) float64 { return (y - meanY) * (y - meanY) })))
}

func binomial(n, k float64) float64 {
	if n < k {
		return 0
	}
	return math.Round(math.Gamma(n+1) / math.Gamma(k+1) / math.Gamma(n-k+1))
}

// weight is the geometric weight at decay 0.7.
func weight(count float64) float64 {
	return math.Exp(0.7) * (1 - math.Pow(1-math.Exp(-0.7), count))
}
