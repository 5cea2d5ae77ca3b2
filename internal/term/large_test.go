package term

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gibbsnet/gibbs/graph"
)

// withHubs has degrees from 0 to some hundreds, and so lists of every length. It also returns its matrix.
func withHubs(kind graph.Kind, n int) (*graph.Graph, [][]bool) {
	r, joined := rand.New(rand.NewPCG(3, 3)), make([][]bool, n)
	for i := range joined {
		joined[i] = make([]bool, n)
	}
	var edges []graph.Edge
	for range 15 * n {
		i, j := int(float64(n)*math.Pow(r.Float64(), 4))*7%n, int(float64(n)*math.Pow(r.Float64(), 4))*7%n
		if kind != graph.Directed {
			i, j = min(i, j), max(i, j)
		}
		if i != j && !joined[i][j] {
			joined[i][j], joined[j][i] = true, joined[j][i] || kind != graph.Directed
			edges = append(edges, graph.Edge{From: int32(i), To: int32(j)})
		}
	}
	g, _ := graph.Numbered(kind, n)
	return g.WithEdges(edges, nil), joined
}

func TestTrianglesAmongHubs(t *testing.T) {
	for _, kind := range []graph.Kind{graph.Undirected, graph.Directed} {
		g, joined := withHubs(kind, 400)
		var partners []float64
		var transitive float64
		for _, e := range g.Edges() {
			shared := 0
			for k := range joined {
				shared += count(joined[e.From][k] && joined[k][e.To])
			}
			tally(&partners, shared, 1)
			transitive += float64(shared)
		}
		view, formula := &View{Graph: g}, "ttriple"
		if kind == graph.Undirected {
			formula, transitive = "triangle", transitive/3
		}
		if got := view.edgePartners(partnerTypes["OTP"]); !slices.Equal(got, partners) {
			t.Errorf("%s: the shared partners are %v, not %v", kind, got, partners)
		}
		if got := compile(t, formula, g).Values(g)[0]; got != transitive {
			t.Errorf("%s: %s is %v, not %v", kind, formula, got, transitive)
		}
		either := func(i, j int) bool { return joined[i][j] || joined[j][i] }
		for i := range joined {
			closed := 0
			for j := range joined {
				for k := 0; k < j && either(i, j); k++ {
					closed += count(either(i, k) && either(j, k))
				}
			}
			if got := view.closure().at(i); got != int64(closed) {
				t.Fatalf("%s: vertex %d is in %d triangles, not %d", kind, i, got, closed)
			}
		}
	}
}

func TestEnterIsLikeItsTwin(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for range 200 {
		cells, marks, records := []uint32{}, make([]uint8, 64), []uint32{}
		marks[1+r.IntN(63)] = uint8(Out + r.IntN(3))
		for range r.IntN(stride + 1) {
			length := r.IntN(30)
			records, cells = append(records, uint32(len(cells))), append(cells, uint32(len(cells)+header+length), 0)
			for range length + 1 {
				cells = append(cells, 1+r.Uint32N(63))
			}
		}
		cells = append(cells, make([]uint32, stride)...)
		twin := slices.Clone(cells)
		got, want := enter(cells, marks, records, cells[:r.IntN(stride)], 5), enterGo(twin, marks, records, 5)
		if got != want || !slices.Equal(cells, twin) {
			t.Fatalf("got %v and %v, want %v and %v", got, cells, want, twin)
		}
	}
}

// One source has a narrow front at first, and 70 take two wide searches.
func TestDistancesFromSources(t *testing.T) {
	for _, kind := range []graph.Kind{graph.Undirected, graph.Directed} {
		g, joined := withHubs(kind, 400)
		for _, size := range []int{1, 70} {
			var sources []int32
			var want []float64
			for source := range size {
				sources = append(sources, int32(399-source))
				distance, queue := map[int]int{399 - source: 0}, []int{399 - source}
				for ; len(queue) > 0; queue = queue[1:] {
					for j, has := range joined[queue[0]] {
						if _, known := distance[j]; has && !known {
							distance[j], queue = distance[queue[0]]+1, append(queue, j)
						}
					}
				}
				for j := range joined {
					tally(&want, distance[j], one(j != 399-source)*g.Pairs()/float64(399*size))
				}
			}
			if got := (&View{Graph: g}).distances(sources); len(got) < 3 || fmt.Sprintf("%.4f", got) != fmt.Sprintf("%.4f", want) {
				t.Errorf("%s, from %d: got %v, want %v", kind, size, got, want)
			}
		}
	}
}

func TestSharedPartnersFromEveryFourthVertex(t *testing.T) {
	g, joined := withHubs(graph.Directed, 400)
	var want []float64
	for i := 0; i < 400; i += 4 {
		for j := range joined {
			shared := 0
			for k := range joined {
				shared += count(joined[i][k] && joined[k][j])
			}
			if i != j {
				tally(&want, shared, 4)
			}
		}
	}
	if got := (&View{Graph: g}).dyadPartners(partnerTypes["OTP"], bothEnds, 100); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
