package graphio

import (
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gibbsnet/gibbs/graph"
)

// describe lists the edges, as "a-b" or "a>b" with ":weight" unless it is 1, and
// the isolated vertices, sorted as text.
func describe(g *graph.Graph) string {
	var items []string
	hasEdge := make([]bool, g.Len())
	for i, e := range g.Edges() {
		hasEdge[e.From], hasEdge[e.To] = true, true
		from, link, to := g.ID(int(e.From)), "-", g.ID(int(e.To))
		if g.Kind() == graph.Directed {
			link = ">"
		} else if g.Kind() == graph.Undirected && from > to {
			from, to = to, from
		}
		if g.Weight(i) != 1 {
			to += fmt.Sprint(":", g.Weight(i))
		}
		items = append(items, from+link+to)
	}
	for v, has := range hasEdge {
		if !has {
			items = append(items, g.ID(v))
		}
	}
	slices.Sort(items)
	return strings.Join(items, " ")
}

func saved(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func gzipped(t *testing.T, text string) string {
	t.Helper()
	var data strings.Builder
	w := gzip.NewWriter(&data)
	if _, err := w.Write([]byte(text)); err != nil || w.Close() != nil {
		t.Fatal("cannot compress")
	}
	return data.String()
}

// wantNote checks for a phrase in the notes, or with "" that there are none.
func wantNote(t *testing.T, notes []string, want string) {
	t.Helper()
	if got := strings.Join(notes, "\n"); !strings.Contains(got, want) || (want == "" && got != "") {
		t.Errorf("got the notes %q, want %q", got, want)
	}
}

// wantError checks for phrases, in their order, with "…" between them.
func wantError(t *testing.T, err error, want string) {
	t.Helper()
	rest, found := fmt.Sprint(err), false
	for phrase := range strings.SplitSeq(want, "…") {
		if _, rest, found = strings.Cut(rest, phrase); !found || err == nil {
			t.Errorf("got the error %v, want %q", err, want)
			return
		}
	}
}
