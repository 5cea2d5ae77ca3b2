package cli

import (
	"maps"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

func TestFieldsOfOneValueGiveABernoulliGraph(t *testing.T) {
	const line = "fields log(3)/2 --vertices 3"
	runJSON(t, line).check(t, fields{
		"log_partition": 3 * math.Log(4./3), "free_energy": -3 * math.Log(4./3), "edges": 0.75, "edge_probability": 0.25, "max_residual": nil, "seed": nil,
		"references":          []any{fields{"edges": 0.75}, fields{"reference": "geometric", "edges": 1.5}, fields{"log_partition": 1}},
		"expected_degrees":    []any{fields{"weight": 1, "degree": 0.5, "geometric": 1, "poisson": 2. / 3}},
		"degree_distribution": []any{fields{"from": 0, "probability": 9. / 16}, fields{"probability": 6. / 16}, fields{"to": 2, "probability": 1. / 16}},
	})
	checkContains(t, succeed(t, line).stdout, "+33.3%", "-33.3%", "mixture")
	if curve, bins := runCSV(t, line+" --at=-1,0"), runCSV(t, line+" --distribution"); len(curve) != 3 || curve[1][7] != "Inf" || len(bins) != 4 {
		t.Errorf("the tables are %q and %q", curve, bins)
	}
}

func TestFieldsExplainThemselves(t *testing.T) {
	o := succeed(t, "fields laplace(9,1) --vertices 1e9")
	checkContains(t, o.stderr, "Bose values diverge", "classical values diverge", "bins")
	checkContains(t, o.stdout, "1,000,000,000 vertices", "diverges", "--distribution")
	checkContains(t, succeed(t, "fields --degrees table(c(2,20),c(9,1)) --vertices 100").stdout, "classical field", "residual", "would miss")
}

// The command that is printed gives the ensemble of a draw's fields. There the mean of the
// fields over the edges is close to the draw's own.
func TestDrawsComeWithTheirFields(t *testing.T) {
	for _, model := range []string{"normal(1,1)", "--in normal(2,1) --out uniform(-3,1)", "--pairs uniform(0.5,3) --reference bose", "--degrees uniform(5,50) --reference poisson"} {
		inFolder(t, nil)
		line := "fields " + model + " --vertices 150 -n 2 --seed 4 -o "
		_, given, _ := strings.Cut(succeed(t, line+"a").stdout, "  gibbs solve ")
		for _, row := range runCSV(t, "test a/draw-0001.csv -n 0 --observe "+observed(given)+" "+strings.TrimSpace(given))[1:] {
			if z, err := strconv.ParseFloat(row[4], 64); err != nil || math.Abs(z) > 4 {
				t.Errorf("%s: %q", model, row)
			}
		}
		succeed(t, line+"b --threads 1")
		if a := contents(t, "a"); len(a) != 4 || !maps.Equal(a, contents(t, "b")) || a["fields-0001.csv"] == a["fields-0002.csv"] {
			t.Errorf("%s: one seed must give the same four files, with new fields in each draw", model)
		}
		fail(t, line+"a", exitBadInput, "has draws already")
	}
}

// observed returns the formula among some flags, with its quotes.
func observed(flags string) string {
	return flags[strings.Index(flags, "'") : strings.LastIndex(flags, "'")+1]
}

func TestFieldsRefusals(t *testing.T) {
	inFolder(t, nil)
	for line, message := range map[string]string{
		"fields --vertices 5":                       "give one law",
		"fields normal --pairs normal --vertices 5": "give one law",
		"fields --in normal --vertices 5":           "go together",
		"fields normal":                             "number of vertices",
		"fields normal --vertices 2.5":              "whole number",
		"fields normal --vertices 5 -n 2":           "add -o DIR",
		"fields normal --vertices 5 -n 0 -o d":      "at least 1",
		"fields normal --vertices 5 --reference x":  "no reference",
	} {
		fail(t, line, exitBadFlags, message)
	}
	for line, message := range map[string]string{
		"fields gauss --vertices 5":                              "no law",
		"fields exponential --vertices 5 --reference bose":       "diverge",
		"fields --degrees 7 --vertices 5":                        "only 4 others",
		"fields 12 --vertices 1e9 -o d":                          "the limit is 20,000,000",
		"fields 0 --vertices 1e6 -o d":                           "too many to hold",
		"fields --pairs 12 --vertices 1e4 -o d --reference bose": "a field for each",
	} {
		fail(t, line, exitBadInput, message)
	}
	fail(t, "fields student(1.01) --vertices 5", exitUntrusted, "min=")
	checkFolder(t, map[string]string{})
}

func TestFieldsPlot(t *testing.T) {
	inFolder(t, nil)
	for model, labels := range map[string][]string{
		"normal(2,1)":                        {"Fermi", "classical", "expected degree"},
		"--in uniform(1,2) --out table(1,1)": {"Bose", "expected in-degree", "out-field", "the listed fields"},
		"--pairs uniform(1,2)":               {"Bose", "edges on a pair"},
		"--degrees powerlaw(2.5,1,90)":       {"0 has the probability"},
		"1000":                               {"probability"},
	} {
		succeed(t, "fields "+model+" --vertices 1000 --plot f.svg")
		picture := contents(t, ".")["f.svg"]
		if checkContains(t, picture, labels...); model == "normal(2,1)" && strings.Contains(picture, "Bose") {
			t.Error("the Bose degrees diverge, but are in the legend")
		}
	}
	fail(t, "fields 1 --vertices 5 --plot f.gif", exitBadFlags, ".png")
}

// Each degree in a long tail is rare, but together they are not.
func TestAShortDistributionKeepsItsTail(t *testing.T) {
	_, rows, _ := strings.Cut(succeed(t, "fields --degrees powerlaw(2.5,2,300) --vertices 10000").stdout, "degree  probability\n")
	var total float64
	for row := range strings.Lines(rows) {
		cells := strings.Fields(row)
		p, _ := strconv.ParseFloat(cells[len(cells)-1], 64)
		total += p
	}
	if math.Abs(total-1) > 3e-5 {
		t.Errorf("the rows add up to %g", total)
	}
}

func TestThePrintedCommandQuotesItsPath(t *testing.T) {
	inFolder(t, nil)
	checkContains(t, succeed(t, "fields 1 --vertices 5 -o 'my draws'").stdout, "--nodes '"+filepath.Join("my draws", "fields-0001.csv")+"' ")
}

func TestADrawSparesTheFileOfItsLaw(t *testing.T) {
	files := map[string]string{"f.csv": "1.5\n2\n"}
	inFolder(t, files)
	for _, law := range []string{"f.csv", `'1 + table("f.csv")'`} {
		fail(t, "fields "+law+" --vertices 5 -o f.csv", exitBadInput, "is an input")
	}
	checkFolder(t, files)
}

func TestABadFirstFieldIsNoHeader(t *testing.T) {
	for _, first := range []string{"NaN", "inf", "n/a", "０．５"} {
		inFolder(t, map[string]string{"f.csv": first + "\n1.5\n2\n"})
		fail(t, "fields f.csv --vertices 5", exitBadInput, "line 1")
	}
}

func TestManyPairFieldsAreDrawnAsTheirAverage(t *testing.T) {
	inFolder(t, nil)
	checkContains(t, succeed(t, "fields --pairs table(c(6,1000)) --vertices 4000 -o d --seed 1").stderr, "Bernoulli graph")
	mean := 4000 * 3999 / 4 / (1 + math.Exp(6))
	runJSON(t, "stats d/draw-0001.csv").check(t, fields{"edges": within{mean, 4 * math.Sqrt(mean)}})
}
