package cli

import (
	"math"
	"slices"
	"strconv"
	"testing"
)

// Under edges, with 5 of 12 pairs joined, a and b share each of the 4 others with the chance q.
func TestProject(t *testing.T) {
	inFolder(t, map[string]string{"net.csv": "a,x\na,y\nb,x\nb,y\nc,z\n# Bipartite graph\n# Isolated vertex on side 2: \"w\"\n"})
	const line, q = "project net.csv -m edges --side 1 --alpha 0.2", 25.0 / 144
	p := 1 - (1-q)*(1-q)*(1-q)*(1+3*q)
	runJSON(t, line+" --correction none -o kept.gml").check(t, fields{
		"tested": 3, "validated": 1, "smallest_p": p, "edges": []any{fields{"source": "a", "target": "b", "shared": 2, "expected": 4 * q, "p": p}},
	})
	runJSON(t, "stats kept.gml -m sum").check(t, fields{"vertices": 3, "edges": 1, "statistics": []any{fields{"value": 2}}})
	checkContains(t, succeed(t, line).stdout, "0 of 3 pairs", "smallest p-value")
	fail(t, "project net.csv", exitBadFlags, "--side")
	fail(t, line+" --seed 1", exitBadFlags, "nothing is drawn")
	fail(t, "project net.csv --side 1 --alpha 5", exitBadFlags, "--alpha")
	fail(t, "project example:karate --side 1", exitBadInput, "--bipartite")
	fail(t, "project net.csv --side 1 -m 'edges + b1star(2)'", exitBadInput, "must be independent")
}

func TestBackbone(t *testing.T) {
	inFolder(t, map[string]string{"net.csv": "from,to,weight\na,b,9.5\nb,c,0.25\nc,d,0.25\n"})
	const line = "backbone net.csv -m 'edges + sum' --correction none"
	runJSON(t, line).check(t, fields{"reference": "exponential", "tested": 6, "edges": []any{fields{"source": "a", "weight": 9.5, "p": math.Exp(-9.5*0.3) / 2}}})
	runJSON(t, line+" --given-edge").check(t, fields{"tested": 3, "validated": 0, "smallest_p": math.Exp(-9.5 * 0.3)})
	runJSON(t, "backbone example:lesmis").check(t, fields{"formula": "degrees + strengths", "reference": "geometric"})
	fail(t, "backbone example:karate", exitBadInput, "no weights")
	fail(t, "backbone net.csv -m ubcm", exitBadInput, "needs a model of weights")
	fail(t, "backbone net.csv -m uecm", exitBadInput, "--reference exponential")
	fail(t, "fit net.csv -m crem --reference bernoulli", exitBadFlags, "leave out --reference")
}

func TestReconstruct(t *testing.T) {
	inFolder(t, map[string]string{"banks.csv": "id,Assets,Liabilities\na,2,2\nb,2,2\nc,2,2\n", "hub.csv": "id,out,in\na,2,2\nb,1,1\nc,1,1\n", "off.csv": "id,out,in\na,2,2\nb,2,2\nc,2,2.5\n"})
	pair := fields{"probability": 0.5, "expected": 1, "weight": 2, "high": -2 * math.Log(0.025)}
	runJSON(t, "reconstruct --nodes banks.csv --density 0.5 --top 1 -o fit.json").check(t, fields{"edges": 3, "recovery": nil, "pairs": []any{pair}})
	runJSON(t, "predict --fit fit.json --pair c,a").check(t, fields{"pairs": []any{pair}})
	checkContains(t, prose(succeed(t, "reconstruct example:lesmis").stdout), "pairs would find 9%")
	fail(t, "reconstruct --nodes off.csv --edges 3", exitBadInput, "a difference of 0.5")
	fail(t, "reconstruct --nodes hub.csv --edges 5", exitBadInput, `"a"`, "on every edge")
	runJSON(t, "reconstruct --nodes hub.csv --edges 4 --top 6").check(t, fields{"pairs": slices.Repeat([]any{fields{"probability": 1, "weight": 1}}, 4)})
	fail(t, "reconstruct --nodes banks.csv", exitBadInput, "--edges")
	fail(t, "reconstruct --edges 3", exitBadFlags, "--nodes")
}

func TestRealWeightsOnEveryPair(t *testing.T) {
	inFolder(t, map[string]string{"net.csv": "a,b,1.5\nb,c,2\nc,d,1\nd,a,3\n"})
	fixed := fields{"sd": 0, "z": nil}
	runJSON(t, "test net.csv -m strengths --reference exponential --observe edges+triangle+weightedclustering -n 50").check(t, fields{"statistics": []any{fixed, fixed, fixed}})
}

func TestCompare(t *testing.T) {
	inFolder(t, nil)
	alone := runJSON(t, "fit example:karate -m ubcm -o fit.json")
	runJSON(t, "compare example:karate -m edges --fit fit.json").check(t, fields{
		"models": []any{fields{"formula": "edges", "parameters": 1}, fields{"formula": "degrees", "aic": alone["aic"], "delta_aic": 0}},
		"tests":  []any{fields{"smaller": 1, "larger": 2, "df": 33, "invalid": nil}},
	})
	fail(t, "compare example:karate -m edges", exitBadFlags, "two models")
	fail(t, "compare example:lesmis -m ubcm -m uecm", exitBadInput, "model 2", "which edges exist")
	fail(t, "fit example:karate -m edges -m degrees", exitBadFlags, "gibbs compare")
}

func TestPerVertex(t *testing.T) {
	const line = "test example:coleman -m degrees --seed 1 -n 100"
	rows := runCSV(t, line+" --per-vertex")
	if len(rows) != 1+5*73 {
		t.Fatalf("got %d rows, want five for each vertex", len(rows))
	}
	for _, row := range rows[1+73 : 1+3*73] {
		observed, _ := strconv.ParseFloat(row[2], 64)
		if mean, _ := strconv.ParseFloat(row[3], 64); math.Abs(mean-observed) > 1e-9 || row[8] != "exact" {
			t.Errorf("got %q, want a degree that is met exactly", row)
		}
	}
	checkContains(t, runCSV(t, line+" --by-degree")[0][0], "degree_from")
	checkContains(t, succeed(t, line+" --per-vertex").stdout, "clustering", "neighbourdegree")
	fail(t, line+" --per-vertex --observe triangle", exitBadFlags, "--observe")
}
