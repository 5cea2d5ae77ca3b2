package graphio

import (
	"slices"
	"testing"

	"github.com/gibbsnet/gibbs/graph"
)

func TestReadPairs(t *testing.T) {
	g, err := graph.Numbered(graph.Undirected, 3)
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{
		"3 1 -0.5\n1 2 0\n",
		"3.0,1.0,-0.5\n1.0,2.0,0\n",
		"source,target,distance\n3,1,-0.5\n1,2,0\n",
		"p;q;distance\n3;1;-0,5\n1;2;0\n",
		"source,target,remark,distance\n3,1,seen,-0.5\n1,2,,0\n",
		"source,target,year,value\n3,1,1999,-0.5\n1,2,2001,0\n",
		gzipped(t, "3 1 -0.5\n1 2 0\n"),
	} {
		for values, want := range map[bool][]Pair{true: {{"3", "1", -0.5}, {"1", "2", 0}}, false: {{"3", "1", 0}, {"1", "2", 0}}} {
			if got, _, err := ReadPairs(saved(t, "pairs.csv", text), g, values); err != nil || !slices.Equal(got, want) {
				t.Errorf("%q: got %v (%v), want %v", text, got, err, want)
			}
		}
	}
	for _, c := range [][2]string{
		{"", "is empty; check"},
		{"source,target,value\n", "no pairs; add a row"},
		{"1,2,1\n1,4,1\n", `line 2…no vertex "4"; correct the id`},
		{"1,2\n", "line 1…no value; each row needs"},
		{"1,2,1\n1,3,NA\n", `line 2…"NA" is not a finite number; each row needs`},
		{"from,to,km,year\n1,2,5,1999\n", `line 2…km and year…name it "value"`},
	} {
		_, _, err := ReadPairs(saved(t, "pairs.csv", c[0]), g, true)
		wantError(t, err, "pairs.csv…"+c[1])
	}
}
