package main

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// The test binary stands in for this program as a child, and for Rscript and Python.
func TestMain(m *testing.M) {
	serveAsChild()
	if len(os.Args) > 3 && strings.HasPrefix(filepath.Base(os.Args[1]), "peers.") {
		mockPeer(os.Args[2], os.Args[3:])
		return
	}
	os.Exit(m.Run())
}

// mockPeer has no bicm. Its times are 100 s for each unit of the seed, and it fails with seed 4.
func mockPeer(task string, args []string) {
	fmt.Println("some chatter")
	if task == "version" && args[0] != "bicm" {
		fmt.Println(reportMark, "version 9.9")
		return
	}
	if task == "version" || args[1] == "4" {
		fmt.Fprintln(os.Stderr, "a trace\nthe mock gave up")
		os.Exit(1)
	}
	report(seconds, 100*must(strconv.ParseFloat(args[1], 64)))
	switch task {
	case "triangles": // by the trace of the cube of the exported matrix
		var n, i, j, weight int
		must(fmt.Fscan(must(os.Open(args[0]+".shape")), &n))
		a := make([]int, n*n)
		for line := range strings.Lines(string(must(os.ReadFile(args[0] + ".edges")))) {
			must(fmt.Sscan(line, &i, &j, &weight))
			a[i*n+j], a[j*n+i] = 1, 1
		}
		var trace int
		for ij := range a {
			for k := range n {
				trace += a[ij] * a[ij/n*n+k] * a[ij%n*n+k]
			}
		}
		report(count, float64(trace/6))
	case "draws": // The second statistic has 10,000 · 0.2/1.8 effective draws.
		r, slow := rand.New(rand.NewPCG(1, 1)), 0.0
		for range 10_000 {
			slow = 0.8*slow + r.NormFloat64()
			fmt.Println(reportMark, drawKey, r.NormFloat64(), slow)
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// trial runs at a tiny size, with the mock peers unless the arguments name others.
func trial(t *testing.T, args ...string) (string, error) {
	t.Helper()
	self := must(os.Executable())
	s, err := parseFlags(append([]string{"-scale", "0.0002", "-repeats", "1", "-python", self, "-rscript", self}, args...), io.Discard)
	if err != nil {
		return "", err
	}
	var out strings.Builder
	err = run(t.Context(), s, &out, io.Discard)
	return out.String(), err
}

// cellsOf returns those of the first row whose title starts so.
func cellsOf(t *testing.T, page, title string) []string {
	t.Helper()
	for line := range strings.Lines(page) {
		if strings.HasPrefix(line, "| "+title) {
			return strings.Split(strings.Trim(line, "| \n"), " | ")
		}
	}
	t.Fatalf("no row %q in:\n%s", title, page)
	return nil
}

// number reads the first in a cell.
func numberIn(cell string) float64 {
	return must(strconv.ParseFloat(strings.ReplaceAll(strings.Fields(cell)[0], ",", ""), 64))
}

func TestWithoutPeers(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "missing")
	page, err := trial(t, "-python", missing, "-rscript", missing, "-works", "fits,degrees,threads,weighted,project", "-rows", "^(mesa|robertson|[^a-zC])")
	if err != nil {
		t.Fatal(err, page)
	}
	for _, want := range []string{"Absent peers: ergm, graph-tool, NEMtropy, bicm.", "made from a seed, in place of mesa.csv", "This is a trial"} {
		if !strings.Contains(page, want) {
			t.Errorf("no %q in:\n%s", want, page)
		}
	}
	for _, title := range []string{"mesa (a like network)", "Fit from", "One draw", "UECM", "DECM, trade", "robertson"} {
		if c := cellsOf(t, page, title); c[1] != none || !strings.HasSuffix(c[2], "s") || c[3] != none || c[4] != "0 / 1" {
			t.Errorf("got %q, want a time for gibbs alone", c)
		}
	}
	if c := cellsOf(t, page, "mesa"); numberIn(c[6]) >= 0 || numberIn(c[7]) <= 0 || numberIn(c[8]) <= 0 {
		t.Errorf("got %q, want a log-likelihood and two errors", c)
	}
	if c := cellsOf(t, page, "Pair kernel"); numberIn(c[3]) <= 0 || c[4] != "1 / 1" {
		t.Errorf("got %q, want a ratio of two runs", c)
	}
}

func TestBesideMockPeer(t *testing.T) {
	page, err := trial(t, "-works", "degrees,project", "-rows", "triangles|robertson", "-peer-repeats", "4")
	if err == nil || !strings.Contains(page, "graph-tool 9.9 failed with seed 4: the mock gave up") || !strings.Contains(page, "Absent peers: bicm.") {
		t.Errorf("got %v, want one failure and one absent peer in:\n%s", err, page)
	}
	c := cellsOf(t, page, "Count the triangles")
	if theirs, ours, _ := strings.Cut(c[6], " / "); c[1] != "200 s (100–300)" || c[4] != "3 of 4 / 1" || theirs != ours || numberIn(ours) == 0 {
		t.Errorf("got %q, want the mock's three times, and equal counts", c)
	}

	if page, err = trial(t, "-works", "chains", "-rows", "mesa", "-peer-time", "1ns"); err != nil {
		t.Fatal(err, page)
	}
	if c = cellsOf(t, page, "mesa"); math.Abs(numberIn(c[1])/11.1-1) > 0.2 || c[4] != "1 / 1" || numberIn(c[2]) <= 0 {
		t.Errorf("got %q, want one run of the mock, with about 11.1 draws a second", c)
	}
}

func TestCells(t *testing.T) {
	sides := [2]*entrant{
		{outcomes: []outcome{{seconds: 30, rate: 2, memory: 1e9}, {seconds: 10, rate: 4, memory: 2e9}}},
		{outcomes: []outcome{{seconds: 0.5, rate: 60, memory: 3e7}}},
	}
	for measure, want := range map[string][]string{
		seconds: {"x", "20.0 s (10.0–30.0)", "500 ms", "40.0", "2 / 1", "2,000 / 30"},
		rate:    {"x", "3.00 (2.00–4.00)", "60.0", "20.0", "2 / 1", "2,000 / 30"},
	} {
		if got := (work{measure: measure}).cells("x", sides); !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestGivenNetworks(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{"mine.csv": "source,target\na,b\nb,c\nc,a\nc,d\n", "robertson.net": ""} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	page, err := trial(t, "-networks", dir, "-large", filepath.Join(dir, "mine.csv"), "-peer-repeats", "0", "-rows", "Count|robertson")
	if err == nil || !strings.Contains(page, "robertson: there is no network") || !strings.Contains(page, "No peer was run") {
		t.Errorf("got %v, want the empty file refused in:\n%s", err, page)
	}
	if got := cellsOf(t, page, "Count")[6]; got != "1" || !slices.Equal(cellsOf(t, page, "large"), []string{"large", "4", "4", "mine.csv", none}) {
		t.Errorf("want the one triangle of mine.csv in:\n%s", page)
	}
}

func TestBadFlags(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "missing")
	for _, args := range [][]string{
		{"-works", "fit"}, {"-rows", "("}, {"-rows", "no such row"}, {"-repeats", "0"}, {"-peer-repeats", "-1"},
		{"-peer-time", "0"}, {"-scale", "NaN"}, {"-networks", missing}, {"-large", missing}, {"stray"},
	} {
		if _, err := parseFlags(args, io.Discard); err == nil || !strings.Contains(err.Error(), args[0]) {
			t.Errorf("%q: got %v, want an error that names it", args, err)
		}
	}
}
