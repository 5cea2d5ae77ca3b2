package gibbs

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/graphio"
)

func savedText(t *testing.T, e *Ensemble) string {
	t.Helper()
	var file bytes.Buffer
	if err := e.Save(&file); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func loadText(t *testing.T, text string) (*Ensemble, error) {
	return Load(t.Context(), strings.NewReader(text), Options{})
}

func versionOneFit(name string) string {
	return string(must(os.ReadFile(filepath.Join("testdata", "fits-v1", name+".json"))))
}

// behaviour lists what an ensemble answers, with every digit.
func behaviour(t *testing.T, e *Ensemble) string {
	g := e.Vertices()
	var text strings.Builder
	fmt.Fprintln(&text, e.Formula(), e.Reference(), e.Notes(), g.Kind(), g.Side1(), g.Attributes(), must(e.Summary(t.Context(), Options{})))
	if observed := e.Network(); observed != nil {
		fmt.Fprintln(&text, observed.Edges(), observed.Weights())
	}
	for _, pair := range allPairs(g) {
		fmt.Fprintln(&text, must(e.Predict(t.Context(), Query{}, 0, [2]string{g.ID(int(pair.From)), g.ID(int(pair.To))})))
	}
	must(e.Sample(t.Context(), Query{Draws: 3, Seed: 1}, func(d Draw) error { return graphio.Write(&text, d.Graph) }))
	return text.String()
}

func TestSaveAndLoad(t *testing.T) {
	near := map[string][]graphio.Pair{"near": {{Source: "1", Target: "2", Value: 0.1}, {Source: "1", Target: "34", Value: 2.5}, {Source: "5", Target: "7", Value: 1}}}
	models := map[string]Model{
		"path":         {Network: network(graph.Undirected, "a-b b-c c-d"), Formula: "degrees"},
		"star":         {Network: network(graph.Undirected, "h-a h-b h-c alone"), Formula: "degrees"},
		"all mutual":   {Network: network(graph.Directed, "a-b b-a b-c c-b d"), Formula: "edges + mutual"},
		"redundant":    {Network: example("karate"), Formula: `degrees + nodemix("club")`},
		"edgecov":      {Network: example("karate"), Formula: `edges + edgecov("near")`, PairCovariates: near},
		"odd ids":      {Network: network(graph.Undirected, `é-"q" "q"-a,b 007-7 <&>`), Formula: "edges"},
		"shared ids":   {Network: network(graph.Bipartite, "1-1 1-2 2-3 3-1"), Formula: "degrees"},
		"targets":      {Vertices: must(graph.Numbered(graph.Bipartite, 3, 4)), Formula: "edges", Targets: Values{InOrder: []float64{2.5}}},
		"infinite":     {Network: example("karate"), Formula: `edges + nodematch("club")`, Coef: Values{InOrder: []float64{-2, math.Inf(1)}}},
		"blank weight": {Network: network(graph.Undirected, "a-b-0.5 b-c-NaN d"), Formula: "edges"},
	}
	for _, kind := range kinds {
		for _, reference := range references {
			formula := "strengths"
			if reference == Bernoulli {
				formula = "degrees"
			}
			g := network(kind, "a-x-2 a-y-1 b-y-3 b-z-1 c-x-1 c-z-4 d-z-2")
			models[fmt.Sprint(kind, " ", reference)] = Model{Network: g, Formula: formula, Reference: reference}
		}
	}
	for name, model := range models {
		t.Run(name, func(t *testing.T) {
			e := fit(t, model)
			text := savedText(t, e)
			loaded, err := loadText(t, text)
			if err != nil {
				t.Fatal(err)
			}
			if got, want := behaviour(t, loaded), behaviour(t, e); got != want {
				t.Errorf("got %s\nwant %s", got, want)
			}
			if again := savedText(t, loaded); again != text {
				t.Errorf("saved again as %s\nwant %s", again, text)
			}
		})
	}
}

// The files are never made anew: they stand for those that users hold.
func TestVersionOneFitsOpen(t *testing.T) {
	coins := func(heads, tosses float64) float64 {
		return heads*math.Log(heads/tosses) + (tosses-heads)*math.Log(1-heads/tosses)
	}
	logistic := func(x float64) float64 { return 1 / (1 + math.Exp(-x)) }
	twoMode := 0.0 // A pair's mean is the product of its strengths over the total.
	for _, pair := range [][2]float64{{3, 5 * 4}, {0, 5 * 2}, {2, 5 * 6}, {1, 7 * 4}, {2, 7 * 2}, {4, 7 * 6}} {
		count, mean := pair[0], pair[1]/12
		twoMode += count*math.Log(mean) - mean - math.Log(math.Gamma(count+1))
	}
	for name, want := range map[string]struct {
		logLikelihood float64
		expected      map[[2]string]float64
	}{
		"homophily":   {coins(67, 272) + coins(11, 289), map[[2]string]float64{{"1", "2"}: 67.0 / 272, {"1", "34"}: 11.0 / 289}},
		"path":        {coins(2, 4), map[[2]string]float64{{"b", "c"}: 1, {"a", "d"}: 0, {"a", "c"}: 0.5}},
		"blocks":      {coins(2, 3), map[[2]string]float64{{"a", "b"}: 1, {"a", "c"}: 0, {"c", "e"}: 2.0 / 3}},
		"redundant":   {coins(4, 6) + coins(2, 9), map[[2]string]float64{{"a", "c"}: 2.0 / 3, {"a", "d"}: 2.0 / 9}},
		"edgecov":     {3*math.Log(logistic(1)) + 3*math.Log(logistic(-1)), map[[2]string]float64{{"a", "c"}: logistic(1), {"b", "c"}: logistic(-1)}},
		"two-mode":    {twoMode, map[[2]string]float64{{"a", "y"}: 5.0 * 2 / 12, {"b", "z"}: 7.0 * 6 / 12}},
		"geometric":   {coins(6, 9), map[[2]string]float64{{"a", "c"}: 2}},
		"reciprocity": {math.NaN(), map[[2]string]float64{{"10", "1"}: 20.0 / 90}},
	} {
		t.Run(name, func(t *testing.T) {
			e, err := loadText(t, versionOneFit(name))
			if err != nil {
				t.Fatal(err)
			}
			s := must(e.Summary(t.Context(), Options{}))
			if !math.IsNaN(s.LogLikelihood) || !math.IsNaN(want.logLikelihood) {
				checkNear(t, "log-likelihood", s.LogLikelihood, want.logLikelihood, 1e-9)
			}
			for pair, mean := range want.expected {
				checkNear(t, fmt.Sprint(pair), must(e.Predict(t.Context(), Query{}, 0, pair)).Asked[0].Expected, mean, 1e-9)
			}
		})
	}
}

func TestLoadRefusesEveryCutOffFile(t *testing.T) {
	whole := strings.TrimSpace(versionOneFit("edgecov"))
	for n := range len(whole) {
		if e, err := loadText(t, whole[:n]); e != nil || err == nil || !strings.Contains(err.Error(), "not a whole saved fit") {
			t.Fatalf("the first %d bytes gave %v", n, err)
		}
	}
}

func TestLoadRefusesOtherFiles(t *testing.T) {
	for text, want := range map[string]string{
		"source,target\na,b\n":                   "saved fit",
		`{"method": "exact", "terms": []}`:       "not a saved fit",
		`{"format": "other", "version": 7}`:      "not a saved fit",
		"[1, 2]":                                 "not a saved fit",
		"null":                                   "not a saved fit",
		`{"format": "gibbs-fit"}`:                "no format version",
		`{"format": "gibbs-fit", "version": 99}`: "version 99",
		`{"terms": 1, "format": "gibbs-fit", "version": 99}`: "upgrade gibbs",
	} {
		if e, err := loadText(t, text); e != nil || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestLoadRefusesDamage(t *testing.T) {
	for _, c := range []struct{ file, old, damaged, want string }{
		{"path", `"undirected"`, `"hyper"`, "unknown kind"},
		{"path", `"bernoulli"`, `"gauss"`, "no reference"},
		{"path", `"formula":"degrees"`, `"formula":"degrees + edges"`, "do not match its formula"},
		{"path", `"coef":[`, `"coef":[1,`, "coefficients do not match"},
		{"path", `"directions":[[`, `"directions":[[1,`, "coefficients do not match"},
		{"path", `"directions"`, `"redundant":[4],"directions"`, "coefficients do not match"},
		{"path", `"sizes":[4]`, `"sizes":[5]`, "differ in number"},
		{"path", `"a","b"`, `"a","a"`, "repeated"},
		{"path", `"to":[1,2,3]`, `"to":[1,2]`, "differ in length"},
		{"path", `"to":[1,2,3]`, `"to":[1,2,4]`, "impossible edge"},
		{"path", `"to":[1,2,3]`, `"to":[1,2,2]`, "impossible edge"},
		{"path", `[0,1,2],"to":[1,2,3]`, `[0,0,2],"to":[1,1,3]`, "repeats an edge"},
		{"edgecov", `"coef":[-1]`, `"coef":[null]`, "coefficients do not match"},
		{"edgecov", `"coef":[-1]`, `"coef":["Inf"]`, "coefficients do not match"},
		{"edgecov", `"coef":[-1]`, `"coef":["low"]`, "not a number"},
		{"edgecov", `"names":["edges"]`, `"names":["sum"]`, "coefficients do not match"},
		{"edgecov", `{"near.csv":`, `{"far.csv":`, "lacks the covariate"},
		{"edgecov", `"source":"a"`, `"source":"z"`, `no vertex "z"`},
		{"geometric", `"coef":[-`, `"coef":[`, "diverge"},
		{"geometric", `"weights":[2`, `"weights":[2.5`, "whole numbers"},
	} {
		e, err := loadText(t, strings.Replace(versionOneFit(c.file), c.old, c.damaged, 1))
		if e != nil || err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), "make it anew") {
			t.Errorf("%s with %s: got %v, want %q", c.file, c.damaged, err, c.want)
		}
	}
}

// Some damage leaves a valid fit, so either outcome is right, but a panic or NaN is not.
func TestDamagedValuesGiveAnErrorOrAWorkingEnsemble(t *testing.T) {
	value := regexp.MustCompile(`\[[^\[\]]*\]|"[^"]*"|-?[0-9][0-9.e+-]*`)
	scalar := regexp.MustCompile(`"[^"]*"|-?[0-9][0-9.e+-]*`)
	for _, name := range []string{"path", "blocks", "redundant", "edgecov", "two-mode", "geometric", "reciprocity"} {
		whole := versionOneFit(name)
		for _, at := range append(value.FindAllStringIndex(whole, -1), scalar.FindAllStringIndex(whole, -1)...) {
			for _, damage := range []string{"null", "[]", "0", "-1", "3", "1e300", `""`, `"-Inf"`} {
				text := whole[:at[0]] + damage + whole[at[1]:]
				if problem := tryDamaged(t, text); problem != nil {
					t.Errorf("%v in %s", problem, text)
				}
			}
		}
	}
}

func tryDamaged(t *testing.T, text string) (problem any) {
	defer func() {
		if panicked := recover(); panicked != nil {
			problem = panicked
		}
	}()
	e, err := loadText(t, text)
	if err != nil {
		return nil
	}
	if s, err := e.Summary(t.Context(), Options{}); err == nil && math.IsNaN(s.Entropy) {
		return "the entropy is NaN"
	}
	_, err = e.Sample(t.Context(), Query{Draws: 1}, nil)
	return err
}

func TestLoadReportsAFitThatDidNotConverge(t *testing.T) {
	e, err := loadText(t, strings.Replace(versionOneFit("path"), `"converged":true`, `"converged":false`, 1))
	if e == nil || !errors.Is(err, ErrNotConverged) {
		t.Errorf("got %v, %v", e, err)
	}
}
