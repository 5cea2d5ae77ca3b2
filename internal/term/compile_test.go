package term

import (
	"slices"
	"strings"
	"testing"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/formula"
)

func TestEveryDefaultAndExampleBuilds(t *testing.T) {
	for _, e := range builtIn {
		for _, p := range e.parameters() {
			if p.fallback == nil {
				continue
			}
			if _, err := formula.Eval(p.fallback); err != nil {
				t.Errorf("%s, %s: %v", e.Name, p.name, err)
			}
		}
		for _, kind := range e.Kinds {
			text := example(e, kind)
			if e.Name == "diff" && kind == graph.Undirected {
				text = `diff("age", sign.action="abs")`
			}
			built := compile(t, text, randomNetwork(kind, 12, 0.3, 0).graph(t, nil))[0].Term
			if _, dependent := built.(Dependent); dependent == e.Solvable || Linear(built) != e.Solvable || built.Len() == 0 {
				t.Errorf("%s, %s: it is a %T with %d statistics, and Solvable is %v", kind, text, built, built.Len(), e.Solvable)
			}
		}
	}
}

func TestAliasesAndLackingTerms(t *testing.T) {
	for alias, name := range aliases {
		if e, err := Lookup(alias); err != nil || e.Name != name {
			t.Errorf("%s gives %s, %v", alias, e.Name, err)
		}
	}
	for _, name := range lacking {
		if _, err := Lookup(name); err == nil || !strings.Contains(err.Error(), "lacks ergm's term "+name) {
			t.Errorf("%s gives %v", name, err)
		}
	}
}

func TestNames(t *testing.T) {
	for kind, cases := range map[graph.Kind]map[string]string{
		graph.Undirected: {
			`threepath + cycle(3:4, semi=TRUE) + motif("a-b, b - c")`:       "threetrail cycle3 cycle4 motif.a-b.b-c",
			`absdiffcat("age", base=1) + diff("age", 2, sign.action="abs")`: "absdiff.age.2 absdiff.age.3 diff2.abs.age",
			`nodecov(~ (age - 1.50) / 2) + nodefactor(~group == 'a')`:       `nodecov.(age-1.5)/2 nodefactor.group=="a".TRUE`,
			`nodefactor("group"):nodefactor("shift", levels=TRUE)`: "nodefactor.group.b:nodefactor.shift.0 nodefactor.group.c:nodefactor.shift.0 " +
				"nodefactor.group.b:nodefactor.shift.1 nodefactor.group.c:nodefactor.shift.1",
			`offset(edges * nodecov("age"))`: "offset(edges) offset(nodecov.age) offset(edges:nodecov.age)",
			`nodefactor(~age > 3, levels=SMALLEST) + nodefactor(~age > 3, levels=-LARGEST(1))`:        "nodefactor.age>3.TRUE nodefactor.age>3.TRUE",
			`nodefactor("age", levels=I(3:2)) + nodefactor("group", levels=c(FALSE, TRUE))`:           "nodefactor.age.3 nodefactor.age.2 nodefactor.group.b",
			`nodemix("group", levels=c("c", "a"), levels2=c(1, 3)) + nodemix("group", levels2="a.b")`: "mix.group.c.c mix.group.a.a mix.group.a.b",
		},
		graph.Directed: {
			`threetrail(keep=2) + threetrail(levels="LRL") + cycle(3, TRUE) + m2star`: "threetrail.RRL threetrail.LRL semicycle3 m2star",
			`asymmetric("shift", TRUE) + diff("age", 0, "head-tail", "posonly")`:      "asymmetric.shift.0 asymmetric.shift.1 diff0.posonly.head-tail.age",
		},
		graph.Bipartite: {
			`b1nodematch("group", TRUE, levels=2, byb2attr="shift") + b2nodematch("group")`: "b1nodematch.group.b.0 b1nodematch.group.b.1 b2nodematch.group",
		},
	} {
		g := randomNetwork(kind, 12, 0.3, 0).graph(t, nil)
		for text, want := range cases {
			var names []string
			for list := compile(t, text, g); len(names) < list.Len(); {
				names = append(names, list.Name(len(names)))
			}
			if !slices.Equal(names, strings.Fields(want)) {
				t.Errorf("%s has the names %v, not %s", text, names, want)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for kind, cases := range map[graph.Kind]map[string]string{
		graph.Undirected: {
			`edges + balance`:                      "balance (column 9 of the formula): gibbs lacks ergm's term balance",
			`edges / 2`:                            "this is not a term",
			`trangle`:                              "triangle",
			`cycle(9)`:                             "from 3 to 8",
			`threetrail(levels=1)`:                 "does not apply without --directed",
			`diff("age")`:                          "order of the vertices",
			`diff("age", -1)`:                      "pow is -1",
			`diff("age", dir="up")`:                "the choices are t-h",
			`absdiffcat(~age*0)`:                   "no gaps",
			`absdiffcat("height")`:                 `no attribute "height"`,
			`edges:triangle`:                       "adds to triangle depends on other edges",
			`edges:sum`:                            "the same form",
			`edges:offset(density)`:                "offset must enclose",
			`nodecov(~1e40):nodecov(~1e40)`:        "rescale",
			`nodecov(~log(age - 1))`:               `log(age - 1) is -Inf for vertex "v0"`,
			`nodematch(~sqrt(1 - age) > 0)`:        `sqrt(1 - age) is NaN for vertex "v1"`,
			`nodecov(~log(group))`:                 `group has the text "a"`,
			`nodecov(~log(aeg))`:                   `no attribute "aeg"`,
			`nodecov(~poly(age, 2))`:               "gibbs lacks poly",
			`nodecov(c("age", "shift"))`:           "several columns",
			`nodefactor("age", levels=7)`:          "numbers are positions",
			`nodefactor("age", levels=LARGEST(9))`: "from 1 to the 4 levels",
			`motif("a>b")`:                         "the pattern is directed",
			`motif("a-b, b>c")`:                    "mixes",
			`motif("a-b-c")`:                       "not an edge",
			`motif("")`:                            "not an edge",
			`motif("a-a")`:                         "loop",
			`motif("a-b, b-a")`:                    "twice",
			`motif("a-b, c-d")`:                    "no path from a to c",
			`motif("a-b, b-c, c-d, d-e, e-f")`:     "more than 5 vertices",
		},
		graph.Directed: {
			`motif("a-b")`:          "the network is directed",
			`mutual(by="group")`:    `lacks ergm's argument "by"`,
			`asymmetric:edges`:      "depends on other edges",
			`asymmetric(diff=TRUE)`: "without attr=",
			`diff("age", 0.5)`:      "whole power",
			`cycle(2, semi=TRUE)`:   "from 3 to 8",
		},
		graph.Bipartite: {
			`b1nodematch("group", alpha=0.5, beta=0.5)`: "give only one",
			`b2nodematch("group", beta=2)`:              "from 0 to 1",
			`triangle`:                                  "use cycle(4)",
		},
	} {
		env := environment(randomNetwork(kind, 12, 0.3, 0).graph(t, nil))
		for text, want := range cases {
			if _, err := Compile(text, env); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s gives %v, and not %q", text, err, want)
			}
		}
	}
}

// A builder goes on after a fault, so each must bear any value in any argument.
func TestWrongArgumentsGiveErrors(t *testing.T) {
	for _, kind := range anyKind {
		env := environment(randomNetwork(kind, 8, 0.3, 0).graph(t, nil))
		for _, e := range builtIn {
			for _, p := range e.parameters() {
				for _, wrong := range []string{"what", `c("no", "such")`, "~log(nothing)", "0/0"} {
					text := e.Name + "(" + p.name + "=" + wrong + ", " + e.Example + ")"
					if text = strings.Replace(text, ", )", ")", 1); p.name == "cutoff" || p.name == "type" {
						continue // Where they have no effect, they get a note.
					}
					if _, err := Compile(text, env); err == nil {
						t.Errorf("%s: %s gives no error", kind, text)
					}
				}
				for _, wrong := range []string{"what", "NULL", `"nothing"`, "~log(nothing)", "-1"} {
					if text := e.Name + "(" + wrong + ")"; p.fallback == nil && !strings.Contains(e.params, "x, ") {
						if _, err := Compile(text, env); err == nil {
							t.Errorf("%s: %s gives no error", kind, text)
						}
					}
				}
			}
		}
	}
}

func TestExpressionNeedsOnlyItsSide(t *testing.T) {
	var b graph.Builder
	b.AddEdge("p", "x")
	b.AddEdge("q", "x")
	b.SetAttribute("p", "size", "2")
	b.SetAttribute("q", "size", "6")
	g, _, err := b.Build(graph.Bipartite)
	if err != nil {
		t.Fatal(err)
	}
	if got := compile(t, "b1cov(~size / mean(size))", g).Values(g); got[0] != 2 {
		t.Errorf("got %v, not 2", got)
	}
}
