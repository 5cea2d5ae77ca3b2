package cli

import (
	"encoding/csv"
	"encoding/json"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// The karate club's counts, from which the model "edges" follows in closed form.
const (
	karateVertices = 34.0
	karateEdges    = 78.0
	karatePairs    = karateVertices * (karateVertices - 1) / 2
	karateDensity  = karateEdges / karatePairs
)

// outcome is what one run leaves.
type outcome struct {
	status         int
	stdout, stderr string
}

var shellWord = regexp.MustCompile(`'[^']*'|\S+`)

// split cuts a command line at spaces, except within single quotes.
func split(line string) []string {
	args := append([]string{}, shellWord.FindAllString(line, -1)...) // With nil, cobra reads os.Args.
	for i := range args {
		args[i] = strings.Trim(args[i], "'")
	}
	return args
}

func run(t *testing.T, line, stdin string) outcome {
	var stdout, stderr strings.Builder
	status := Run(t.Context(), split(line), strings.NewReader(stdin), &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

func succeed(t *testing.T, line string) outcome {
	t.Helper()
	o := run(t, line, "")
	if o.status != 0 {
		t.Fatalf("gibbs %s: status %d\n%s", line, o.status, o.stderr)
	}
	return o
}

// fail checks a run's status and message, and that it printed no result.
func fail(t *testing.T, line string, status int, message ...string) {
	t.Helper()
	o := run(t, line, "")
	if o.status != status || o.stdout != "" {
		t.Errorf("gibbs %s: status %d, want %d and no output\n%s%s", line, o.status, status, o.stdout, o.stderr)
	}
	checkContains(t, o.stderr, append(message, "error: ")...)
}

func checkContains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

// fields is a decoded JSON object.
type fields map[string]any

func runJSON(t *testing.T, line string) (f fields) {
	t.Helper()
	if err := json.Unmarshal([]byte(succeed(t, line+" --json").stdout), &f); err != nil {
		t.Fatalf("gibbs %s: %v", line, err)
	}
	return f
}

func runCSV(t *testing.T, line string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(succeed(t, line+" --csv").stdout)).ReadAll()
	if err != nil {
		t.Fatalf("gibbs %s: %v", line, err)
	}
	return rows
}

// check compares the wanted keys, which must all be there; numbers to 9 digits.
func (f fields) check(t *testing.T, want fields) {
	t.Helper()
	for key, value := range want {
		if got, ok := f[key]; !ok || !matches(got, value) {
			t.Errorf("%s: got %v (present: %t), want %v", key, got, ok, value)
		}
	}
}

// within is a wanted number with its own tolerance.
type within struct{ value, tolerance float64 }

func matches(got, want any) bool {
	switch want := want.(type) {
	case int:
		return matches(got, float64(want))
	case float64:
		return matches(got, within{want, 1e-9 * (1 + math.Abs(want))})
	case within:
		x, ok := got.(float64)
		return ok && math.Abs(x-want.value) <= want.tolerance
	case fields:
		object, _ := got.(map[string]any)
		for key, value := range want {
			if own, ok := object[key]; !ok || !matches(own, value) {
				return false
			}
		}
		return true
	case []any:
		list, ok := got.([]any)
		ok = ok && len(list) == len(want)
		for i := 0; ok && i < len(want); i++ {
			ok = matches(list[i], want[i])
		}
		return ok
	}
	return got == want
}

// inFolder moves the test to a new folder with the given files.
func inFolder(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range files {
		if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

// contents returns all that is under a folder, by relative path; a folder's content is "/".
func contents(t *testing.T, folder string) map[string]string {
	t.Helper()
	found := map[string]string{}
	err := fs.WalkDir(os.DirFS(folder), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || path == "." {
			return err
		}
		data := []byte("/")
		if !entry.IsDir() {
			data, err = os.ReadFile(filepath.Join(folder, path))
		}
		found[path] = string(data)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func checkFolder(t *testing.T, want map[string]string) {
	t.Helper()
	if got := contents(t, "."); !maps.Equal(got, want) {
		t.Errorf("the folder holds %q, want %q", got, want)
	}
}
