package cli

import (
	"math"
	"slices"
	"testing"
)

func TestSeriesPrintsEachForm(t *testing.T) {
	const line = "series -m kstar(2) --order 2 --vertices 5 --density 1/4"
	runJSON(t, line+" --diagrams --leading --latex").check(t, fields{"directed": false, "density": 0.25, "cumulants": []any{
		fields{
			"order": 1, "polynomial": "(1/2)*n*(n-1)*(n-2)*p^2", "value": 1.875, "exact": "15/8", "leading_latex": `\frac{1}{2} n^{3} p^{2}`,
			"coefficients": []any{[]any{}, []any{}, []any{}, []any{"0", "0", "1/2"}},
			"diagrams":     []any{fields{"vertices": 3, "edges": []any{[]any{0, 1}, []any{0, 2}}, "symmetries": 2, "value": 1.875}},
		},
		fields{"order": 2, "exact": "675/128", "leading": "(1/2)*n^3*p^2*(1-p)*(1 + 4*n*p)"},
	}})
	checkContains(t, succeed(t, line+" --diagrams").stdout, "f_2 = (1/2) n(n-1)(n-2) p^2 (1-p) [1 + (4n-9) p]\n    = 5.2734375\n", "a-b, a-c, b-d", "(n)_v is")
	checkContains(t, succeed(t, line+" --latex --leading").stdout, `f_{2} &\sim \frac{1}{2} n^{3} p^{2} (1-p) \bigl[1 + 4n p\bigr] \\`)
	if rows := runCSV(t, line); len(rows) != 3 || !slices.Equal(rows[1], []string{"1", "kstar2", "(1/2)*n*(n-1)*(n-2)*p^2", "1.875", "15/8"}) {
		t.Errorf("the cumulants are %q", rows)
	}
	if rows := runCSV(t, line+" --diagrams"); len(rows) != 1+1+4 {
		t.Errorf("the diagrams are %q", rows)
	}
}

func TestSeriesTakesDirectionFromItsTerms(t *testing.T) {
	for line, want := range map[string]fields{
		"triangle":            {"directed": false, "cumulants": []any{fields{"value": 1}}},
		"triangle --directed": {"directed": true, "cumulants": []any{fields{"value": 8}}},
		"triangle+mutual":     {"directed": true, "cumulants": []any{fields{"value": 8}, fields{"value": 3}}},
	} {
		runJSON(t, "series --order 1 --vertices 3 --density 1 -m "+line).check(t, want)
	}
}

// The nearest float64 to this density is 1.
func TestSeriesReadsTheDensityExactly(t *testing.T) {
	runJSON(t, "series -m edges --order 2 --vertices 2 --density 0.99999999999999999999").check(t, fields{
		"cumulants": []any{fields{"value": 1}, fields{"value": within{1e-20, 1e-35}}},
	})
}

func TestSeriesRefusesBadInput(t *testing.T) {
	fail(t, "series --order 2", exitBadFlags, "give a term")
	fail(t, "series -m triangle", exitBadFlags, "--order 3")
	fail(t, "series triangle --order 2", exitBadFlags, "with -m")
	fail(t, "series -m triangle --order 2 --vertices 5", exitBadFlags, "both")
	fail(t, "series -m triangle --order 2 --vertices 0 --density 0.5", exitBadFlags, "at least 1")
	fail(t, "series -m triangle --order 2 --vertices 5 --density 1.5", exitBadFlags, "from 0 to 1")
	fail(t, "series -m triangle --order 2 --vertices 5 --density 1e-999", exitBadFlags, "too many digits")
	fail(t, "series -m mutual --order 2 --directed=false", exitBadFlags, "need directed")
	fail(t, "series -m cycle(8) --order 3", exitBadInput, "highest possible is --order 2")
}

func TestSolveSeriesPrintsTheOrders(t *testing.T) {
	const line = "solve --vertices 3 --directed -m 'edges + mutual' --coef 0,0.2 --method series --observe ttriple"
	got, shown := runJSON(t, line), succeed(t, line)
	// Each of the three pairs is mutual with probability 1/4.
	first, second := 3*0.2/4, 3*0.2*0.2*3/16/2
	got.check(t, fields{"method": "series", "settling": true, "last_term": second, "log_partition": 6*math.Ln2 + first + second,
		"orders": []any{fields{"order": 1, "term": first, "means": []any{3 + first, 0.75, 0.75}}, fields{"order": 2}}})
	checkContains(t, shown.stdout, "The last term adds 0.0113 to ln Z")
	checkContains(t, shown.stderr, "the mean of ttriple is right to order 1")
}
