package cli

import (
	"math"
	"strings"
	"testing"

	"github.com/gibbsnet/gibbs"
	"github.com/gibbsnet/gibbs/internal/words"
)

func TestEveryExampleInTheHelpRuns(t *testing.T) {
	root := (&app{}).rootCommand()
	for _, c := range append(root.Commands(), root) {
		t.Run(c.Name(), func(t *testing.T) {
			inFolder(t, nil)
			help := succeed(t, strings.TrimPrefix(c.CommandPath(), "gibbs")+" --help").stdout
			if c.Example == "" || !strings.HasPrefix(help, "Examples:\n"+c.Example+"\n") {
				t.Fatalf("the help does not start with an example:\n%s", help)
			}
			for line := range strings.Lines(c.Example) {
				out := succeed(t, strings.TrimPrefix(strings.TrimSpace(line), "gibbs ")).stdout
				if out == "" || strings.Contains(out, "NaN") || strings.Contains(out, "%!") {
					t.Errorf("%s printed:\n%s", line, out)
				}
			}
		})
	}
}

func TestEveryTermHasAPage(t *testing.T) {
	list := succeed(t, "terms").stdout
	for _, row := range runCSV(t, "terms")[1:] {
		name, usage, example := row[0], row[1], row[2]
		checkContains(t, list, example)
		checkContains(t, checkExampleOf(t, name), usage, example)
	}
	for _, named := range gibbs.NamedModels() {
		checkContains(t, list, named.Summary)
		checkContains(t, strings.Join(strings.Fields(checkExampleOf(t, strings.ToUpper(named.Name))), " "), named.Summary[1:], named.Formula)
	}
}

// checkExampleOf runs the command that ends a term's page, and returns the page.
func checkExampleOf(t *testing.T, name string) string {
	t.Helper()
	text := succeed(t, "terms "+name).stdout
	_, example, found := strings.Cut(text, " gibbs ")
	if !found || !strings.Contains(strings.ReplaceAll(example, "'", ""), "-m "+strings.ToLower(name)) {
		t.Fatalf("no command uses the term in:\n%s", text)
	}
	succeed(t, example)
	return text
}

func TestFindingsShowTheStrongestOfEachTerm(t *testing.T) {
	out := succeed(t, "test example:coleman -m degrees --observe 'triadcensus + mutual' -n 0").stdout
	// By z: triads 300 (209), 210 (40) and 102 (24), mutual pairs (20), and four more triads.
	checkContains(t, out, `More than the model explains:
  triads a<->b<->c<->a: 22, where the model expects 0.0108
  triads a->b<->c  a<->c: 34, where the model expects 0.532
  triads a<->b  c: 3,957, where the model expects 401
  pairs joined both ways: 62, where the model expects 7.47
  and 4 others, in the table
`)
}

// In a directed ring every degree is 1, so there is no 2-star of either kind.
func TestTwoStarsAreExplainedOnlyWhereTheirDegreesAreFixed(t *testing.T) {
	var ring strings.Builder
	for v := range 26 {
		ring.WriteString(string([]rune{'a' + rune(v), ',', 'a' + rune(v+1)%26, '\n'}))
	}
	for model, explained := range map[string]bool{"degrees": true, "idegrees": true, "odegrees": false, "edges": false} {
		out := run(t, "test - --directed --observe istar(2) -n 200 --seed 1 -m "+model, ring.String()).stdout
		if checkContains(t, out, "Less than the model explains"); strings.Contains(out, "only on average") != explained {
			t.Errorf("-m %s printed:\n%s", model, out)
		}
	}
}

func TestNumbersForPeople(t *testing.T) {
	for _, c := range [][2]string{
		{words.PValue(1.0 / 10001), "0.0001"}, {words.PValue(0.9986), "1"}, {words.PValue(0.0014), "0.0014"}, {words.PValue(0.7), "0.7"},
		{words.PValue(2.5e-10), "2.5e-10"}, {words.PValue(0), "<1e-16"}, {words.PValue(math.NaN()), "-"},
		{words.Rounded(9+2e-15, 7), "9"}, {words.Rounded(9.000001, 7), "9.000001"}, {words.Rounded(1234567.8, 3), "1234568"},
		{words.Rounded(-0.25, 3), "-0.250"}, {words.Rounded(1e-20, 3), "1.00e-20"}, {words.Rounded(math.Inf(-1), 3), "-Inf"}, {words.Rounded(math.NaN(), 3), "-"},
		{words.ZScore(-0.001), "0.00"}, {words.InProse(6031155.4), "6,031,155"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}
