package graph

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// builderOf reads edges "a-b", vertices "a" and sides "a=1".
func builderOf(items string) *Builder {
	var b Builder
	for item := range strings.FieldsSeq(items) {
		if from, to, ok := strings.Cut(item, "-"); ok {
			b.AddEdge(from, to)
		} else if id, side, ok := strings.Cut(item, "="); ok {
			b.SetSide(id, int(side[0]-'0'))
		} else {
			b.AddVertex(item)
		}
	}
	return &b
}

func build(t *testing.T, kind Kind, items string) *Graph {
	t.Helper()
	g, _, err := builderOf(items).Build(kind)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// weightsByID also checks what [Edge] promises.
func weightsByID(t *testing.T, g *Graph) map[string]float64 {
	t.Helper()
	weights := map[string]float64{}
	for i, e := range g.Edges() {
		from, to := int(e.From), int(e.To)
		name := g.ID(from) + "-" + g.ID(to)
		if _, again := weights[name]; again || from == to || (g.Kind() != Directed && from > to) ||
			(g.Kind() == Bipartite && (from >= g.Side1() || to < g.Side1())) {
			t.Errorf("edge %s is repeated or misplaced", name)
		}
		weights[name] = g.Weight(i)
	}
	return weights
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want %q", err, want)
	}
}

// The sizes make the id table grow and its queue fill.
func TestBuildMatchesAMap(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, kind := range []Kind{Undirected, Directed} {
		for _, textEvery := range []int{1, 7, 1000} {
			id := func(v int) string {
				if (v+1)%textEvery == 0 {
					return "v" + strconv.Itoa(v)
				}
				return strconv.Itoa(v * 1000003)
			}
			var b Builder
			var counts Cleanup
			listed, times := map[[2]string]float64{}, map[[2]string]int{}
			for i := range 5000 {
				pair, weight := [2]string{id(r.IntN(150)), id(r.IntN(150))}, 1.0
				if i > 300 {
					weight = float64(r.IntN(4))
				}
				if b.AddWeightedEdge(pair[0], pair[1], weight); pair[0] == pair[1] {
					counts.Loops++
					continue
				}
				counts.Repeats += min(times[pair], 1)
				listed[pair] += weight
				times[pair]++
			}
			g, cleanup, err := b.Build(kind)
			if err != nil {
				t.Fatal(err)
			}
			want := map[string]float64{}
			for pair, weight := range listed {
				from, _ := g.Vertex(pair[0])
				if to, _ := g.Vertex(pair[1]); kind == Undirected && from > to {
					pair = [2]string{pair[1], pair[0]}
					counts.BothWays += min(times[pair], 1)
					if times[pair] > 0 && listed[pair] != weight {
						counts.Unequal++
					}
				}
				want[pair[0]+"-"+pair[1]] += weight
			}
			if e := cleanup.FirstUnequal; listed[[2]string{g.ID(int(e.From)), g.ID(int(e.To))}] != listed[[2]string{g.ID(int(e.To)), g.ID(int(e.From))}] {
				counts.FirstUnequal = e
			}
			counts.Zeros = len(want)
			maps.DeleteFunc(want, func(_ string, weight float64) bool { return weight == 0 })
			counts.Zeros -= len(want)
			if same := maps.Equal(weightsByID(t, g), want); !same || cleanup != counts || g.Len() != 150 {
				t.Errorf("%v, text every %d: %d vertices, same edges %v, %+v; want %+v", kind, textEvery, g.Len(), same, cleanup, counts)
			}
		}
	}
}

func TestTextsThatShareAHashStayApart(t *testing.T) {
	var table idTable
	for round := range 2 {
		for v := range int32(200) { // The table grows, and each key has 100 texts.
			if got := table.vertex(textKey+uint64(v%2), "v"+strconv.Itoa(int(v))); got != v {
				t.Fatalf("round %d: vertex %d got the number %d", round, v, got)
			}
		}
	}
}

// The ids differ in every byte of a sort key, and the long texts only after it.
func TestVertexOrderMatchesAPlainSort(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for _, prefix := range []string{"", "v", "a long start "} {
		for _, kind := range []Kind{Undirected, Bipartite} {
			var b Builder
			want := make([][]string, 2)
			for range 2000 {
				for side := range want { // Side 1 has the even numbers.
					want[side] = append(want[side], prefix+strconv.FormatInt(2*r.Int64N(1+4e17>>r.IntN(58))+int64(side), 10))
				}
				b.AddEdge(want[0][len(want[0])-1], want[1][len(want[1])-1])
			}
			if kind != Bipartite {
				want = [][]string{slices.Concat(want...)}
			}
			for _, ids := range want {
				if slices.Sort(ids); prefix == "" {
					slices.SortStableFunc(ids, func(x, y string) int { return len(x) - len(y) })
				}
			}
			if g, _, err := b.Build(kind); err != nil || !slices.Equal(g.IDs(), slices.Compact(slices.Concat(want...))) {
				t.Errorf("%v, prefix %q: the ids are out of order, or %v", kind, prefix, err)
			}
		}
	}
}

// Merged weights are written over the listed ones, so the first that is not 1 comes late, after a repeat.
func TestMergedWeightsFollowTheirEdges(t *testing.T) {
	for _, half := range []float64{0.5, 1} {
		b := builderOf("1-2 3-3 4-5 4-5 5-6")
		b.AddWeightedEdge("2", "3", half)
		b.AddWeightedEdge("2", "3", half)
		want := map[string]float64{"1-2": 1, "2-3": 2 * half, "4-5": 2, "5-6": 1}
		if g, _, err := b.Build(Directed); err != nil || !maps.Equal(weightsByID(t, g), want) {
			t.Errorf("got %+v, %v; want %v", g, err, want)
		}
	}
}

func TestWeightsFollowTheirEdgesAcrossBlocks(t *testing.T) {
	const n = 2*blockLength + 7
	weight := func(v int32) float64 { return float64(1 + max(0, n-blockLength-5-v)) } // The first block has only 1.
	var b Builder
	for v := int32(n); v > 0; v-- {
		b.AddWeightedEdge(strconv.Itoa(int(v)), "0", weight(v))
	}
	g, _, err := b.Build(Undirected)
	if err != nil || len(g.Edges()) != n {
		t.Fatalf("the edges are not all there, or %v", err)
	}
	for i, e := range g.Edges() {
		if e.From != 0 || g.Weight(i) != weight(e.To) {
			t.Fatalf("edge %v has weight %v, want %v", e, g.Weight(i), weight(e.To))
		}
	}
}

func TestMirroredEdgesCountOnce(t *testing.T) {
	g, cleanup, err := builderOf("a-b b-a b-c c-b").Build(Undirected)
	if err != nil || cleanup != (Cleanup{BothWays: 2, Mirrored: true}) || len(g.Edges()) != 2 || g.Weights() != nil {
		t.Errorf("got %+v, %+v, %v", g, cleanup, err)
	}
}

func TestCombineSeesEveryWeight(t *testing.T) {
	b := builderOf("a-b b-a b-c")
	b.AddWeightedEdge("b", "a", 5)
	b.Combine = func(weights []float64) float64 { return 10*slices.Max(weights) + float64(len(weights)) }
	if g, _, err := b.Build(Undirected); err != nil || !slices.Equal(g.Weights(), []float64{53, 11}) {
		t.Errorf("got %+v, %v", g, err)
	}
}

func TestMissingWeightStaysMissing(t *testing.T) {
	b := builderOf("a-b")
	b.AddWeightedEdge("a", "b", math.NaN())
	if g, _, err := b.Build(Directed); err != nil || !math.IsNaN(g.Weight(0)) {
		t.Errorf("got %+v, %v", g, err)
	}
	if ids := b.IDs(); len(ids) != 0 {
		t.Errorf("the builder still has %v", ids)
	}
}

func TestVertexOrder(t *testing.T) {
	for _, c := range []struct {
		kind        Kind
		items, want string
		side1       int
	}{
		{Undirected, "30 10-9 2-0", "0 2 9 10 30", 0},
		{Undirected, "c-b 10-9 z y z", "z y 10 9 b c", 0},
		{Directed, "7-07", "07 7", 0},
		{Directed, "99999999999999999999-1", "1 99999999999999999999", 0},
		{Bipartite, "y-a x-b", "x y a b", 2},
		{Bipartite, "a-x x=1 q=2", "x a q", 1},
		{Bipartite, "1-1 2-1 1-3", "1:1 1:2 2:1 2:3", 2},
	} {
		g := build(t, c.kind, c.items)
		if got := strings.Join(g.IDs(), " "); got != c.want || g.Side1() != c.side1 || len(weightsByID(t, g)) != strings.Count(c.items, "-") {
			t.Errorf("%s: got %s with %d on side 1 and edges %v, want %s with %d", c.items, got, g.Side1(), g.Edges(), c.want, c.side1)
		}
	}
}

func TestAttributesFollowTheirVertices(t *testing.T) {
	b := builderOf("3-2 4-3")
	b.SetAttribute("3", "club", "x")
	b.SetAttribute("1", "club", "y")
	g, _, err := b.Build(Undirected)
	if err != nil || len(g.Attributes()) != 1 || !slices.Equal(g.Attributes()[0].Values, []string{"y", "", "x", ""}) {
		t.Errorf("got %q, %v", g.Attributes(), err)
	}
}

func TestBuildRefuses(t *testing.T) {
	for _, c := range []struct {
		kind        Kind
		items, want string
	}{
		{Undirected, "", "no vertices"},
		{Undirected, "a-", "empty id"},
		{Kind(7), "a-b", "unknown kind"},
		{Directed, "a-b a=1", "not bipartite"},
		{Bipartite, "a-b a=3", "the sides are 1 and 2"},
		{Bipartite, "a-b b-c", `"b" is in both columns`},
		{Bipartite, "a-b c", `"c" has no edge, so its side is unknown`},
		{Bipartite, "a-b a=1 b=1", "joins two vertices of one side"},
		{Bipartite, "a=1 b=1", "all vertices are on one side"},
	} {
		_, _, err := builderOf(c.items).Build(c.kind)
		wantError(t, err, c.want)
	}
}
