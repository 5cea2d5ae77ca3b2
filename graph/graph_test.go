package graph

import (
	"maps"
	"math"
	"slices"
	"testing"
)

func TestNumbered(t *testing.T) {
	for _, c := range []struct {
		kind     Kind
		sizes    []int
		n, side1 int
		pairs    float64
		last     string
	}{
		{Undirected, []int{1e6}, 1e6, 0, 499999500000, "1000000"},
		{Directed, []int{1e6}, 1e6, 0, 999999000000, "1000000"},
		{Bipartite, []int{1e5, 3e5}, 4e5, 1e5, 3e10, "400000"},
	} {
		g, err := Numbered(c.kind, c.sizes...)
		if err != nil {
			t.Fatal(err)
		}
		if g.Kind() != c.kind || g.Len() != c.n || g.Side1() != c.side1 || g.Pairs() != c.pairs || g.IDs() != nil {
			t.Errorf("%v: got %d vertices, %d on side 1, and %v pairs", c, g.Len(), g.Side1(), g.Pairs())
		}
		if v, ok := g.Vertex(c.last); !ok || v != c.n-1 || g.ID(v) != c.last {
			t.Errorf("%v: the last vertex is %d, %v", c, v, ok)
		}
		for _, id := range []string{"0", "01", "-1", "", "a", "1000001"} {
			if _, ok := g.Vertex(id); ok {
				t.Errorf("%v has a vertex %q", c, id)
			}
		}
	}
}

func TestNumberedRefuses(t *testing.T) {
	for _, c := range []struct {
		kind  Kind
		sizes []int
		want  string
	}{
		{Undirected, []int{0}, "cannot make 0 vertices"},
		{Undirected, []int{2, 3}, "only a bipartite graph"},
		{Bipartite, []int{5}, "both sides"},
		{Bipartite, []int{math.MaxInt32, 1}, "cannot make"},
		{Kind(-1), []int{5}, "unknown kind"},
	} {
		_, err := Numbered(c.kind, c.sizes...)
		wantError(t, err, c.want)
	}
}

func TestWithEdgesOf(t *testing.T) {
	for kind, want := range map[Kind]map[string]float64{Undirected: {"c-a": 2, "b-a": 1}, Directed: {"a-c": 2, "a-b": 1}} {
		vertices := build(t, kind, "d c b a d-c")
		g, err := vertices.WithEdgesOf(build(t, kind, "a-c a-c a-b"))
		if err != nil {
			t.Fatal(err)
		}
		if got := weightsByID(t, g); !maps.Equal(got, want) || !slices.Equal(g.IDs(), vertices.IDs()) || len(vertices.Edges()) != 1 {
			t.Errorf("%v: got %v on %v, want %v", kind, got, g.IDs(), want)
		}
	}
	vertices := build(t, Bipartite, "a-x")
	for want, other := range map[string]*Graph{
		"it is directed, not bipartite": build(t, Directed, "a-x"),
		`"y" is not among the 2`:        build(t, Bipartite, "a-y"),
		`"x" is on the other side`:      build(t, Bipartite, "x-a"),
	} {
		_, err := vertices.WithEdgesOf(other)
		wantError(t, err, want)
	}
}
