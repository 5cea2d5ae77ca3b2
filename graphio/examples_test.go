package graphio

import "testing"

func TestExamplesHaveTheirKnownSizes(t *testing.T) {
	type size struct {
		vertices, side1, edges, attributes int
		weight                             float64
	}
	want := map[string]size{
		"karate": {34, 0, 78, 1, 78}, "lesmis": {77, 0, 254, 0, 820}, "davis": {32, 18, 89, 2, 89}, "coleman": {73, 0, 243, 0, 243},
	}
	if len(Examples()) != len(want) {
		t.Errorf("there are %d examples, want %d", len(Examples()), len(want))
	}
	for _, e := range Examples() {
		g, notes, err := ReadFile("example:"+e.Name, Options{})
		if err != nil {
			t.Fatal(err)
		}
		got := size{g.Len(), g.Side1(), len(g.Edges()), len(g.Attributes()), 0}
		for i := range g.Edges() {
			got.weight += g.Weight(i)
		}
		if got != want[e.Name] || g.Kind() != e.Kind {
			t.Errorf("%s is %v with %+v, want %v with %+v", e.Name, g.Kind(), got, e.Kind, want[e.Name])
		}
		wantNote(t, notes, "")
	}
	_, _, err := ReadFile("example:judo", Options{})
	wantError(t, err, `no example "judo"; choose from karate`)
}
