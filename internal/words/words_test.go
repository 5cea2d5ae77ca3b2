package words

import (
	"strings"
	"testing"
)

func TestPhrases(t *testing.T) {
	letters := strings.Split("abcdefghij", "")
	for _, c := range [][2]string{
		{Count(0, "loop"), "0 loops"},
		{Count(1, "loop"), "1 loop"},
		{Count(12000, "loop"), "12,000 loops"},
		{Count(1.0, "vertex|vertices"), "1 vertex"},
		{Count(5e11, "vertex|vertices"), "500,000,000,000 vertices"},
		{Grouped(999), "999"},
		{Grouped(1000), "1,000"},
		{Grouped(-123), "-123"},
		{Grouped(-123456), "-123,456"},
		{List(nil), ""},
		{List(letters[:1]), "a"},
		{List(letters[:2]), "a and b"},
		{List(letters[:8]), "a, b, c, d, e, f, g and h"},
		{List(letters), "a, b, c, d, e, f, g, h and 2 more"},
		{ListOf(1e6, func(i int) string { return letters[i] }), "a, b, c, d, e, f, g, h and 999,992 more"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestSuggest(t *testing.T) {
	choices := []string{"edges", "degrees", "triangle", "nodematch", "k"}
	for word, want := range map[string]string{
		"egdes": "edges", "degree": "degrees", "TRIANGLES": "triangle", "nodemach": "nodematch",
		"banana": "", "x": "", "": "",
	} {
		if want != "" {
			want = ` (did you mean "` + want + `"?)`
		}
		if got := Suggest(word, choices); got != want {
			t.Errorf("%q: got %q, want %q", word, got, want)
		}
	}
}

// defined is the distance by its recursive definition.
func defined(a, b string) int {
	if a == "" || b == "" {
		return len(a) + len(b)
	}
	d := 1 + min(defined(a[1:], b), defined(a, b[1:]), defined(a[1:], b[1:]))
	if a[0] == b[0] {
		d = min(d, defined(a[1:], b[1:]))
	}
	if len(a) > 1 && len(b) > 1 && a[0] == b[1] && a[1] == b[0] {
		d = min(d, 1+defined(a[2:], b[2:]))
	}
	return d
}

func TestDistanceMatchesDefinition(t *testing.T) {
	all := []string{""}
	for i := 0; len(all[i]) < 3; i++ {
		all = append(all, all[i]+"a", all[i]+"b", all[i]+"c")
	}
	all = append(all, "abcab", "bacba")
	for _, a := range all {
		for _, b := range all {
			if got, want := distance(a, b), defined(a, b); got != want {
				t.Fatalf("%q to %q: got %d, want %d", a, b, got, want)
			}
		}
	}
}
