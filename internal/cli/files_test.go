package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"time"
)

func TestSavedFitGivesTheSameOutput(t *testing.T) {
	inFolder(t, map[string]string{"path.csv": "a,b\nb,c\nc,d\n", "near.csv": "1,2,1\n1,34,2\n5,6,0.5\n9,20,1\n"})
	for _, model := range []string{
		`example:karate -m 'degrees + nodematch("club") + edgecov("near.csv")'`,
		"example:coleman -m 'degrees + mutual'",
		"example:davis -m degrees",
		"example:lesmis -m strengths --reference poisson",
		"path.csv -m degrees",
	} {
		succeed(t, "fit "+model+" -o fit.json")
		for _, command := range []string{"fit", "test -n 20", "solve", "predict --top 3", "sample", "sample --observe edges -n 5"} {
			for _, form := range []string{" ", " --json "} {
				line := command + " --seed 1" + form
				if got, want := succeed(t, line+"--fit fit.json"), succeed(t, line+model); got != want {
					t.Errorf("gibbs %s%s:\ngot  %v\nwant %v", line, model, got, want)
				}
			}
		}
	}
}

func TestSavedFitTestsAnotherNetwork(t *testing.T) {
	inFolder(t, map[string]string{"later.csv": "1,2\n2,1\n3,4\n", "other.csv": "1,stranger\n"})
	succeed(t, "fit example:coleman -m edges -o fit.json")
	runJSON(t, "test later.csv --fit fit.json --observe edges -n 0").check(t, fields{"statistics": []any{fields{"observed": 3, "mean": 243}}})
	checkContains(t, succeed(t, "test later.csv --fit fit.json -n 0").stderr, "later.csv: read as directed")
	fail(t, "test other.csv --fit fit.json", exitBadInput, "does not match the fit", "stranger")
}

func TestUnconvergedFitIsUntrusted(t *testing.T) {
	inFolder(t, nil)
	succeed(t, "fit example:karate -m edges -o fit.json")
	saved := strings.Replace(contents(t, ".")["fit.json"], `"converged":true`, `"converged":false`, 1)
	inFolder(t, map[string]string{"fit.json": saved})
	fail(t, "test --fit fit.json", exitUntrusted, "did not converge")
	if o := run(t, "fit --fit fit.json", ""); o.status != exitUntrusted || !strings.Contains(o.stdout, "NOT CONVERGED") {
		t.Errorf("got %+v", o)
	}
}

func TestDrawsReadBackWithAllTheirVertices(t *testing.T) {
	for model, want := range map[string]fields{
		"example:karate -m edges --coef=-4":                  {"vertices": 34, "directed": false},
		"example:coleman -m degrees":                         {"vertices": 73, "directed": true},
		"example:davis -m edges --coef=-3":                   {"vertices": 32, "sides": []any{18, 14}},
		"--vertices 3,4 --bipartite -m edges --coef=-Inf":    {"vertices": 7, "sides": []any{3, 4}},
		"example:lesmis -m strengths --reference geometric ": {"vertices": 77, "weighted": true},
	} {
		inFolder(t, nil)
		observe := "'edges + meandeg'"
		if want["weighted"] == true {
			observe = "'edges + sum'"
		}
		rows := runCSV(t, "sample "+model+" -n 3 --seed 1 -o draws --observe "+observe)
		files := contents(t, "draws")
		if len(files) != 3 || len(rows) != 4 {
			t.Fatalf("%s: %d files and %d rows", model, len(files), len(rows))
		}
		for i, row := range rows[1:] {
			line := fmt.Sprintf("stats draws/draw-%04d.csv -m %s", i+1, observe)
			runJSON(t, line).check(t, want)
			if back := runCSV(t, line); back[1][1] != row[1] || back[2][1] != row[2] {
				t.Errorf("%s: drew %v, and read %v", model, row, back)
			}
		}
		if printed := succeed(t, "sample "+model+" --seed 1").stdout; printed != files["draw-0001.csv"] {
			t.Errorf("%s: the printed draw differs from the first file", model)
		}
	}
}

func TestOutputsNeverHarmInputsOrOlderResults(t *testing.T) {
	inFolder(t, map[string]string{"net.csv": "a,b\nb,c\nc,d\n", "nodes.csv": "id\na\nb\nc\nd\n", "near.csv": "a,b,1\na,c,2\n"})
	const model = `net.csv --nodes nodes.csv -m 'edges + edgecov("near.csv")'`
	succeed(t, "fit "+model+" -o fit.json")
	succeed(t, "sample "+model+" --seed 1 -o draws")
	before := contents(t, ".")
	for _, input := range []string{"net.csv", "./nodes.csv", "near.csv"} {
		fail(t, "fit "+model+" -o "+input, exitBadInput, input+" is an input")
	}
	fail(t, "fit net.csv --fit fit.json -o fit.json", exitBadInput, "fit.json is an input")
	fail(t, "fit net.csv -m degres -o fit.json", exitBadInput, "degres")
	fail(t, "fit net.csv -m edges -o absent/fit.json", exitBadInput, "cannot write absent/fit.json")
	fail(t, "sample net.csv -m edges -o draws", exitBadInput, "has draws already")
	fail(t, "sample net.csv -m edges -o net.csv", exitBadInput, "is an input")
	fail(t, "sample net.csv -m edges -o net.csv/draws", exitBadInput, "need a folder")
	checkFolder(t, before)
}

func TestFailedWriteKeepsTheOlderFile(t *testing.T) {
	before := map[string]string{"fit.json": "older"}
	inFolder(t, before)
	var files outputFiles
	full := errors.New("the disk is full")
	err := files.write("fit.json", func(w io.Writer) error {
		_, err := w.Write(make([]byte, 1<<16))
		return errors.Join(err, full)
	})
	if !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
	checkFolder(t, before)
}

func TestInterruptLeavesOnlyWholeDraws(t *testing.T) {
	inFolder(t, nil)
	ctx, interrupt := context.WithTimeout(t.Context(), time.Minute)
	defer interrupt()
	go func() {
		for ; ctx.Err() == nil; time.Sleep(time.Millisecond) {
			if _, err := os.Stat("draws/draw-000002.csv"); err == nil {
				interrupt()
			}
		}
	}()
	const line = "sample example:karate -m degrees --seed 1"
	if status := Run(ctx, split(line+" -n 100000 -o draws"), nil, io.Discard, io.Discard); status != exitInterrupted {
		t.Fatalf("status %d", status)
	}
	kept := contents(t, "draws")
	succeed(t, fmt.Sprintf("%s -n %d -o whole", line, len(kept)))
	whole := contents(t, "whole")
	for i := 1; i <= len(kept); i++ {
		if got, ok := kept[fmt.Sprintf("draw-%06d.csv", i)]; !ok || got != whole[fmt.Sprintf("draw-%04d.csv", i)] {
			t.Errorf("draw %d of %d is missing or cut off", i, len(kept))
		}
	}
}
