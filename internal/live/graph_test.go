package live_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/live"
)

// mirror is a live graph beside a set of its edges, in both orders unless it is directed.
type mirror struct {
	*live.Graph
	edges map[[2]int32]bool
	used  []int32
}

func (m mirror) joined(v int32, way live.Way, u int32) bool {
	return (way&live.Out == 0 || m.edges[[2]int32{v, u}]) && (way&live.In == 0 || m.edges[[2]int32{u, v}])
}

func (m mirror) common(i int32, iWay live.Way, j int32, jWay live.Way) []int32 {
	return slices.DeleteFunc(slices.Clone(m.used), func(v int32) bool { return !m.joined(i, iWay, v) || !m.joined(j, jWay, v) })
}

func (m mirror) check(t *testing.T, i, j int32) {
	t.Helper()
	if has := m.edges[[2]int32{i, j}]; m.Has(i, j) != has || (m.Find(i, j) >= 0) != has {
		t.Fatalf("from %d to %d, Has gives %v and Find %d", i, j, m.Has(i, j), m.Find(i, j))
	}
	for iWay := live.Out; iWay <= live.Both; iWay++ {
		if want := m.common(i, iWay, i, iWay); m.Degree(i, iWay) != len(want) {
			t.Fatalf("way %d of %d has %v, not %v", iWay, i, m.Links(i, iWay), want)
		}
		for jWay := live.Out; jWay <= live.Both; jWay++ {
			var got []int32
			for _, s := range m.Common(i, iWay, j, jWay) {
				got = append(got, s.Vertex)
				if iWay != live.Both && s.Edges[0] != m.Find(live.Leg(i, s.Vertex, iWay)) {
					t.Fatalf("%v has the wrong edge to %d", s, i)
				}
			}
			slices.Sort(got)
			if want := m.common(i, iWay, j, jWay); !slices.Equal(got, want) || m.CountCommon(i, iWay, j, jWay) != len(want) {
				t.Fatalf("%d and %d share %v by ways %d and %d, not %v", i, j, got, iWay, jWay, want)
			}
		}
	}
}

// Vertices 32 apart collide in the signatures, and with 90 of them, rows are long enough to keep false bits.
func TestTogglesMatchASet(t *testing.T) {
	for _, kind := range []graph.Kind{graph.Undirected, graph.Directed} {
		for _, c := range []struct{ used, apart int32 }{{12, 1}, {20, 32}, {90, 5}} {
			vertices, err := graph.Numbered(kind, int(c.used*c.apart))
			if err != nil {
				t.Fatal(err)
			}
			m, r := mirror{live.New(vertices), map[[2]int32]bool{}, nil}, rand.New(rand.NewPCG(1, 0))
			for v := range c.used {
				m.used = append(m.used, v*c.apart)
			}
			m.KeepMutual()
			partners := m.Partners(live.Out, live.In)
			for step := range 3 * c.used * c.used {
				i, j := m.used[r.IntN(len(m.used))], m.used[r.IntN(len(m.used))]
				if i == j || (m.Has(i, j) && r.IntN(5) > 0) {
					continue
				}
				m.Toggle(i, j, m.Find(i, j))
				if m.edges[[2]int32{i, j}] = !m.edges[[2]int32{i, j}]; !m.Directed {
					m.edges[[2]int32{j, i}] = m.edges[[2]int32{i, j}]
				}
				if step%(c.used/4) == 0 {
					m.check(t, i, j)
				}
			}
			for number := range int32(m.Size()) {
				e := m.Edge(number)
				if want := m.common(e.From, live.Out, e.To, live.In); m.Find(e.From, e.To) != number || int(partners.Count[number]) != len(want) {
					t.Fatalf("%s: edge %d, %v, has %d partners, not %d", kind, number, e, partners.Count[number], len(want))
				}
			}
		}
	}
}
