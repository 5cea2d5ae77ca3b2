package cli

import (
	"encoding/csv"
	"math"
	"strconv"
	"strings"
	"testing"
)

func TestTheoryInJSON(t *testing.T) {
	// On B = −J the phases are symmetric, and the roots solve 2p − 1 = tanh(J(2p − 1)).
	gap := 1.0
	for range 200 {
		gap = math.Tanh(1.5 * gap)
	}
	runJSON(t, "solve --vertices 1e9 --two-star 1.5,-1.5 --method mean-field").check(t, fields{
		"method": "mean-field", "two_star": fields{"J": 1.5, "B": -1.5},
		"phases": []any{
			fields{"connectance": within{(1 - gap) / 2, 1e-8}, "stable": true},
			fields{"connectance": within{0.5, 1e-7}, "stable": false, "susceptibility": nil},
			fields{"connectance": within{(1 + gap) / 2, 1e-8}, "stable": true},
		},
		"critical_point": fields{"connectance": within{0.5, 1e-6}, "coef": fields{"J": within{1, 1e-6}, "B": within{-1, 1e-6}}},
	})
	exact := runJSON(t, "solve --vertices 16 --two-star 0.2,-0.8")
	for _, method := range []string{"saddle", "series --order 6"} {
		runJSON(t, "solve --vertices 16 --two-star 0.2,-0.8 --method "+method).check(t, fields{"free_energy": within{exact["free_energy"].(float64), 1e-3}})
	}
	runJSON(t, "sweep --vertices 5 -m edges --vary edges=0:1:2").check(t, fields{"varied": []any{"edges"}, "points": []any{
		fields{"coef.edges": 0, "method": "exact", "mean.edges": 5, "log_partition": 10 * math.Ln2},
		fields{"coef.edges": 1, "connectance": 1 / (1 + 1/math.E)},
	}})
}

func TestTheoryRefusesWithTheReason(t *testing.T) {
	inFolder(t, nil)
	fail(t, "solve --vertices 50 -m edges+triangle --coef=-1,0.1 --method saddle", 1, "does not apply", "mcmc or mean-field or series")
	fail(t, "solve --vertices 26 --two-star 1,-1 --method exact", 1, "25")
	fail(t, "solve --vertices 9 --two-star 1,-1 --order 2", 2, "add --method series")
	fail(t, "fit example:karate -m edges --method mean-field", 2, "for solve and sweep")
	fail(t, "sweep --vertices 9 --two-star 1,-1 --vary B=1", 2, "NAME=FROM:TO")
	fail(t, "sweep --vertices 9 --two-star 1,-1 --vary B=0:1 --plot a.jpg", 2, ".svg, .png or .pdf")
	fail(t, "sweep --vertices 9 --two-star 1,-1 --vary B=0:1 --plot none/a.svg", 1, "no folder")
	fail(t, "sweep --vertices 9 --two-star 1,-1 --vary B=0:1 --method series --order 0", 1, "1 or more")
	fail(t, "series -m edges+kstar(2)+triangle --order 5 --plot a.svg", 1, "lower --order")
	fail(t, "paper", 2, "-o figures")
	fail(t, "paper -o f --figures 5", 2, "1 to 4")
	fail(t, "paper -o f --plot-format gif", 2, "svg, png or pdf")
	checkFolder(t, map[string]string{})
}

// curveOf reads one curve of a figure's data, by its x.
func curveOf(t *testing.T, data, quantity, curve string) map[float64]float64 {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(data)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	points := map[float64]float64{}
	for _, row := range rows {
		if strings.Contains(row[0], quantity) && row[1] == curve {
			x, _ := strconv.ParseFloat(row[2], 64)
			points[x], _ = strconv.ParseFloat(row[3], 64)
		}
	}
	if len(points) == 0 {
		t.Fatalf("there is no curve %q", curve)
	}
	return points
}

func TestPaperFigures(t *testing.T) {
	inFolder(t, nil)
	succeed(t, "paper -o f --vertices 150 --seed 1 -n 20")
	files := contents(t, "f")
	near := func(what string, got, want, tolerance float64) {
		t.Helper()
		if !(math.Abs(got-want) <= tolerance) {
			t.Errorf("%s is %v, want %v", what, got, want)
		}
	}
	for curve, j := range map[string]float64{"J = 0.5, mean field": 0.5, "J = 1.5, mean field, unstable": 1.5, "J = 1.5, mean field, metastable": 1.5} {
		for b, p := range curveOf(t, files["figure-1.csv"], "connectance", curve) {
			near(curve, p, (1+math.Tanh(2*j*p+b))/2, 1e-7)
		}
	}
	near("the way up", curveOf(t, files["figure-1.csv"], "connectance", "J = 1.5, simulated, going up")[-1.5], 0.0707, 0.01)
	near("the way down", curveOf(t, files["figure-1.csv"], "connectance", "J = 1.5, simulated, going down")[-1.5], 1-0.0707, 0.01)
	for curve, tolerance := range map[string]float64{"reciprocity, exact": 1e-12, "reciprocity, simulated": 0.03} {
		for alpha, r := range curveOf(t, files["figure-2.csv"], "reciprocity", curve) {
			near(curve, r, 1/(1+99*math.Exp(-alpha)), tolerance)
		}
	}
	near("the number of diagrams", float64(strings.Count(files["figure-3.csv"], "\n")-1), 1+4+9, 0)
	// These are the values for infinitely many vertices.
	for curve, want := range map[string]float64{"saddle point": 0.5, "series, order 1": 0.37470, "series, order 2": 0.42942, "series, order 3": 0.46036} {
		near(curve, curveOf(t, files["figure-4.csv"], "connectance", curve)[0.5], want, 0.004)
	}
	checkContains(t, files["figure-1.svg"], "field B", "connectance", "unstable", "metastable")
}
