package term

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/gibbsnet/gibbs/graph"
)

// recounts holds the statistics of formulas, as their definitions give them.
type recounts map[string][]float64

func (r recounts) set(formula string, values ...float64) { r[formula] = values }

func (r recounts) degrees(w *network, prefix string, degree func(*network, int) float64, member func(v int) bool) {
	sum := func(w *network, level int, f func(d float64) float64) float64 {
		return w.overVertices(func(v int) float64 { return one(member(v) && (level < 0 || w.group[v] == level)) * f(degree(w, v)) })
	}
	is := func(k float64) func(float64) float64 { return func(d float64) float64 { return one(d == k) } }
	stars := func(k float64) func(float64) float64 { return func(d float64) float64 { return binomial(d, k) } }
	within := w.where(func(i, j int) bool { return w.edge[i][j] && w.shift[i] == w.shift[j] })
	star := map[bool]string{true: "kstar", false: prefix + "star"}[prefix == ""]
	r.set(star+"(1:3)", sum(w, -1, stars(1)), sum(w, -1, stars(2)), sum(w, -1, stars(3)))
	r.set(star+`(2, "shift")`, sum(within, -1, stars(2)))
	r.set(prefix+"degree(c(0, 2))", sum(w, -1, is(0)), sum(w, -1, is(2)))
	r.set(prefix+`degree(1:2, "group", levels=-1)`, sum(w, 1, is(1)), sum(w, 1, is(2)), sum(w, 2, is(1)), sum(w, 2, is(2)))
	r.set(prefix+`degree(1, "shift", homophily=TRUE)`, sum(within, -1, is(1)))
	r.set(prefix+"degrange(1, 3)", sum(w, -1, is(1))+sum(w, -1, is(2)))
	r.set("gw"+prefix+"degree(0.7, fixed=TRUE)", sum(w, -1, weight))
	r.set("gw"+prefix+`degree(0.7, fixed=TRUE, attr="group")`, sum(w, 0, weight), sum(w, 1, weight), sum(w, 2, weight))
	if !strings.HasPrefix(prefix, "b") {
		r.set(prefix+"degree1.5", sum(w, -1, func(d float64) float64 { return math.Pow(d, 1.5) }))
	}
	if w.kind != graph.Directed {
		r.set(prefix+"concurrent", sum(w, -1, func(d float64) float64 { return one(d > 1) }))
	}
	if prefix == "" {
		r.set("altkstar(1.5, fixed=TRUE)", sum(w, -1, func(d float64) (total float64) {
			for k := 2.0; k <= d; k++ {
				total += math.Pow(-1/1.5, k-2) * binomial(d, k)
			}
			return total
		}))
	}
}

func (r recounts) partners(w *network, name, kind, argument string, counted func(i, j int) bool) {
	sum := func(f func(float64) float64) float64 {
		return w.overPairs(func(i, j int) float64 { return one(counted(i, j)) * f(w.partners(kind, i, j)) })
	}
	r.set(name+"(c(0, 2)"+argument+")", sum(func(c float64) float64 { return one(c == 0) }), sum(func(c float64) float64 { return one(c == 2) }))
	r.set("gw"+name+"(0.7, fixed=TRUE"+argument+")", sum(weight))
}

func (r recounts) side(w *network, prefix, other string, member func(v int) bool) {
	r.degrees(w, prefix, (*network).out, member)
	r.partners(w, prefix+"dsp", "OTP", "", func(i, j int) bool { return member(i) && member(j) })
	power := func(x, p float64) float64 { return one(x > 0) * math.Pow(x, p) }
	byPair := func(w *network, level int, alpha float64) float64 {
		return w.overPairs(func(i, j int) float64 {
			return one(member(i) && member(j) && w.group[i] == w.group[j] && (level < 0 || w.group[i] == level)) * power(w.partners("OTP", i, j), alpha)
		})
	}
	shift := func(s int) *network {
		return w.where(func(i, j int) bool {
			return w.edge[i][j] && (member(i) || w.shift[i] == s) && (member(j) || w.shift[j] == s)
		})
	}
	name := prefix + `nodematch("group"`
	r.set(name+")", byPair(w, -1, 1))
	r.set(name+", diff=TRUE, alpha=0.5, levels=c(3, 1))", byPair(w, 2, 0.5), byPair(w, 0, 0.5))
	r.set(name+", alpha=0, by"+other+`attr="shift")`, byPair(shift(0), -1, 0), byPair(shift(1), -1, 0))
	r.set(name+", beta=0.5)", w.tuples(2, func(v []int) float64 {
		others := w.overVertices(func(k int) float64 { return one(k != v[0] && w.edge[k][v[1]] && w.group[k] == w.group[v[0]]) })
		return one(member(v[0]) && w.edge[v[0]][v[1]]) * power(others, 0.5) / 2
	}))
}

func (r recounts) linear(w *network) {
	set := func(formula string, fs ...func(i, j int) float64) {
		for _, f := range fs {
			r[formula] = append(r[formula], w.overEdges(f))
		}
	}
	gap := func(i, j int) float64 { return w.age[i] - w.age[j] }
	ends := func(level int) func(i, j int) float64 {
		return func(i, j int) float64 { return one(w.group[i] == level) + one(w.group[j] == level) }
	}
	same := func(i, j int) float64 { return one(w.shift[i] == w.shift[j]) }
	ages := func(i, j int) float64 { return w.age[i] + w.age[j] }
	times := func(f, g func(i, j int) float64) func(i, j int) float64 {
		return func(i, j int) float64 { return f(i, j) * g(i, j) }
	}
	set("edges", func(_, _ int) float64 { return 1 })
	set(`nodefactor("group")`, ends(1), ends(2))
	set(`nodecov(~log(age) + 1)`, func(i, j int) float64 { return math.Log(w.age[i]*w.age[j]) + 2 })
	set(`nodematch(~age > 2 & group != "a")`, func(i, j int) float64 {
		return one((w.age[i] > 2 && w.group[i] > 0) == (w.age[j] > 2 && w.group[j] > 0))
	})
	set(`absdiff("age", 2)`, times(gap, gap))
	set(`diff("age", 2)`, times(gap, gap))
	set(`diff("age", 0, sign.action="abs")`, func(i, j int) float64 { return one(gap(i, j) != 0) })
	set(`absdiffcat(~age/10, levels=-2)`, func(i, j int) float64 { return one(math.Abs(gap(i, j)) == 1) }, func(i, j int) float64 { return one(math.Abs(gap(i, j)) == 3) })
	set(`nodecov("age") * nodematch("shift")`, ages, same, times(ages, same))
	set(`(nodematch("shift") + nodecov("age")):nodefactor("group")`, times(same, ends(1)), times(ages, ends(1)), times(same, ends(2)), times(ages, ends(2)))
	set(`nodecov("age"):nodematch("shift"):absdiff("age", 2)`, times(times(ages, same), times(gap, gap)))
	if w.kind != graph.Undirected {
		set(`diff("age")`, gap)
		set(`diff("age", 3, "h-t", "negonly")`, func(i, j int) float64 { return math.Pow(min(gap(j, i), 0), 3) })
		set(`diff("age", 0, sign.action="posonly")`, func(i, j int) float64 { return one(gap(i, j) > 0) })
	}
	if w.kind == graph.Directed {
		set("mutual", func(i, j int) float64 { return one(w.edge[j][i]) / 2 })
		set("asymmetric", func(i, j int) float64 { return one(!w.edge[j][i]) })
		set(`asymmetric("shift", diff=TRUE, levels=2)`, func(i, j int) float64 { return one(!w.edge[j][i] && w.shift[i]+w.shift[j] == 2) })
	}
}

func (r recounts) oneMode(w *network) {
	triangles := func(w *network) float64 {
		return w.copies("a>b, b>c, c>a") + one(w.kind == graph.Directed)*w.copies("a>b, b>c, a>c")
	}
	within := func(s int) *network {
		return w.where(func(i, j int) bool { return w.edge[i][j] && w.shift[i] == s && w.shift[j] == s })
	}
	r.set("triangle", triangles(w))
	r.set(`triangle("shift", diff=TRUE)`, triangles(within(0)), triangles(within(1)))
	r.set(`triangle("shift", levels=2)`, triangles(within(1)))
	r.set("transitiveties", w.overEdges(func(i, j int) float64 { return one(w.partners("OTP", i, j) > 0) }))
	r.set("cyclicalties", w.overEdges(func(i, j int) float64 { return one(w.partners("ITP", i, j) > 0) }))
	r.set("triadcensus(TRUE)", w.census()...)
	r.set("clustering", w.clustering())
	r.set("transitivity", over(w.overEdges(func(i, j int) float64 { return w.partners("OTP", i, j) }),
		w.overPairs(func(i, j int) float64 { return w.partners("OTP", i, j) })))
}

func (r recounts) directed(w *network) {
	everyone := func(int) bool { return true }
	r.degrees(w, "o", (*network).out, everyone)
	r.degrees(w, "i", (*network).in, everyone)
	r.set("ttriple", w.copies("a>b, b>c, a>c"))
	r.set("ctriple", w.copies("a>b, b>c, c>a"))
	r.set("m2star", w.copies("a>b, b>c"))
	r.set("threetrail", w.trails(false, false), w.trails(false, true), w.trails(true, false), w.trails(true, true))
	r.set("cycle(2)", w.cycles(2, 2)...)
	r.set("cycle(3:6, semi=TRUE)", w.symmetric().cycles(3, 6)...)
	r.set("reciprocity", over(2*w.copies("a>b, b>a"), w.copies("a>b")))
}

func recount(w *network) recounts {
	r, types, motifs := recounts{}, []string{"OTP"}, undirectedMotifs
	r.linear(w)
	r.set("isolates", w.overVertices(func(v int) float64 { return one(w.in(v)+w.out(v) == 0) }))
	r.set("twopath", w.copies("a>b, b>c"))
	r.set("cycle(3:8)", w.cycles(3, 8)...)
	r.set("assortativity", w.assortativity())
	if w.kind == graph.Directed {
		types, motifs = []string{"OTP", "ITP", "OSP", "ISP", "RTP"}, directedMotifs
		r.directed(w)
	} else {
		r.degrees(w, "", (*network).out, func(int) bool { return true })
		r.set("threetrail", w.trails(false, false)/2)
	}
	if w.kind == graph.Bipartite {
		r.side(w, "b1", "b2", func(v int) bool { return v < w.side1 })
		r.side(w, "b2", "b1", func(v int) bool { return v >= w.side1 })
	} else {
		r.oneMode(w)
	}
	for _, kind := range types {
		argument := fmt.Sprintf(", type=%q", kind)
		r.partners(w, "dsp", kind, argument, func(_, _ int) bool { return true })
		r.partners(w, "nsp", kind, argument, func(i, j int) bool { return !w.edge[i][j] })
		if w.kind != graph.Bipartite {
			r.partners(w, "esp", kind, argument, func(i, j int) bool { return w.edge[i][j] })
		}
	}
	for _, pattern := range motifs {
		r.set(`motif("`+pattern+`")`, w.copies(pattern))
	}
	return r
}

func TestValuesMatchDefinitionsInAnyOrder(t *testing.T) {
	for _, kind := range anyKind {
		for seed, density := range []float64{0, 0.2, 0.4, 0.6, 0.8, 1} {
			w := randomNetwork(kind, 8, density, uint64(seed))
			graphs := []*graph.Graph{w.graph(t, nil), w.graph(t, rand.New(rand.NewPCG(uint64(seed), 2)).Perm(w.n))}
			for formula, want := range recount(w) {
				for _, g := range graphs {
					if got := compile(t, formula, g).Values(g); !near(got, want, 1e-10) {
						t.Errorf("%s at density %v: %s is %v, and by its definition %v", kind, density, formula, got, want)
					}
				}
			}
		}
	}
}

func TestEveryDependentTermHasARecount(t *testing.T) {
	for _, kind := range anyKind {
		var names []string
		for formula := range recount(randomNetwork(kind, 4, 0.5, 0)) {
			names = append(names, strings.Split(formula, "(")[0])
		}
		for _, e := range builtIn {
			if !e.Solvable && slices.Contains(e.Kinds, kind) && !slices.Contains(names, e.Name) {
				t.Errorf("%s has no recount for a graph that is %s", e.Name, kind)
			}
		}
	}
}

func TestShapeBoundsEncloseAndAreExactOnPoints(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 0))
	g := randomNetwork(graph.Directed, 14, 0, 0).graph(t, nil)
	for _, placed := range compile(t, `asymmetric + asymmetric("group", diff=TRUE) + absdiffcat("age") + diff("age", 2) + diff("age", 0) +
		diff("age", 3, "h-t") + diff("age", 0.5, sign.action="posonly") + diff("age", 2, sign.action="negonly") + edges:density +
		diff("age"):nodecov(~age-3) + (nodefactor("group") + absdiff("age")):nodemix("shift") + edgecov("x"):nodematch("group") +
		sender:diff("age", 3):nodeicov("shift")`, g) {
		coef := make([]float64, placed.Len())
		for k := range coef {
			coef[k] = r.NormFloat64()
		}
		for _, c := range placed.Term.(*Dyadic).Covariates {
			bounds := c.Bounds(coef)
			for range 300 {
				key := func() float64 { return c.Key(r.Int32N(14)) }
				tail, head := key(), key()
				stat, value := c.At(tail, head)
				if got := bounds(Point(tail), Point(head)); got != Point(coef[stat]*value) {
					t.Fatalf("%s: the bounds at a point are %v, and its value is %v", placed.Source, got, coef[stat]*value)
				}
				if got := bounds(Hull([]float64{tail, key(), key()}), Hull([]float64{head, key()})); got.Join(Point(coef[stat]*value)) != got {
					t.Fatalf("%s: the bounds %v leave out %v", placed.Source, got, coef[stat]*value)
				}
			}
		}
	}
}

func TestAStarIsExactlyAtItsBound(t *testing.T) {
	for n := 3; n < 60; n++ {
		g := randomNetwork(graph.Undirected, n, 0, 0).where(func(i, j int) bool { return (i == 0) != (j == 0) }).graph(t, nil)
		if got := compile(t, "assortativity", g).Values(g)[0]; got != -1 {
			t.Errorf("with %d vertices, it is %v", n, got)
		}
	}
}
