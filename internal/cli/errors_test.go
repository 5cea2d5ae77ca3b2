package cli

import (
	"context"
	"io"
	"strings"
	"testing"
)

func TestBadInput(t *testing.T) {
	files := map[string]string{
		"path.csv":  "ann,bob\nbob,cy\ncy,dee\n",
		"blank.csv": "id,g,k\nann,x,3\nbob,,3\ncy,y,1\ndee,y,1\n",
		"short.csv": "id,g\nann,x\nbob,x\ncy,y\n",
		"half.csv":  "ann,bob,1.5\nbob,cy,2\n",
		"empty.csv": "",
	}
	inFolder(t, files)
	for line, message := range map[string][]string{
		"fit --vertices 5 -m edges --targets 11":                     {"edges is to be 11", "0 to 10"},
		`fit --nodes blank.csv -m degrees("k")`:                      {"no ensemble has these targets"},
		"fit example:karate -m 'edges + density'":                    {"edges and density are collinear", "drop one"},
		`fit path.csv --nodes blank.csv -m 'edges + nodematch("g")'`: {`"bob" has no value for "g"`, "fill it in"},
		"fit path.csv --nodes short.csv -m edges":                    {"short.csv has no row", "dee", "add a row"},
		"fit half.csv -m sum --reference poisson":                    {"weight 1.5", "whole numbers", "round"},
		"fit path.csv -m degres":                                     {`did you mean "degrees"`},
		"fit path.csv -m 'edges + mutual'":                           {"mutual needs", "add --directed"},
		"fit --vertices 5 -m sum --reference geometric --coef 1":     {"diverge", "lower the coefficients"},
		"fit --vertices 5 -m edges --coef 1,2":                       {"2 values", "needs 1"},
		"fit --vertices 5 -m edges":                                  {"--targets or --coef"},
		"fit absent.csv -m edges":                                    {"absent.csv", "check the path"},
		"fit empty.csv -m edges":                                     {"empty.csv is empty"},
		"fit example:karat -m edges":                                 {`no example "karat"`, "karate"},
		"fit --fit absent.json":                                      {"absent.json", "check the path"},
		"fit --fit path.csv":                                         {"path.csv", "saved fit", "gibbs fit -o"},
	} {
		fail(t, line+" -o fit.json", exitBadInput, message...)
	}
	fail(t, "test --vertices 5 -m edges --coef 0", exitBadInput, "no network to test")
	fail(t, "predict path.csv -m edges --pair ann,eve", exitBadInput, `no vertex "eve"`)
	fail(t, `predict path.csv -m edges --pair "ann,bob`, exitBadInput, `no vertex "\"ann"`)
	fail(t, "sample path.csv -m edges --observe triangel -o draws", exitBadInput, `did you mean "triangle"`)
	fail(t, "terms nodemach", exitBadInput, `did you mean "nodematch"`)
	checkFolder(t, files)
}

func TestBadFlags(t *testing.T) {
	inFolder(t, nil)
	const model = " example:karate -m edges "
	for line, message := range map[string]string{
		"tset":                                    "test",
		"stats":                                   "give a network",
		"fit -m edges":                            "give a network",
		"fit example:karate":                      "give a model",
		"fit" + model + "+ degrees":               "in quotes",
		"fit" + model + "--colour":                "unknown flag",
		"fit" + model + "--json --csv":            "do not go together",
		"fit" + model + "--directed --bipartite":  "do not go together",
		"fit" + model + "--coef 1 --targets 2":    "keep one",
		"fit" + model + "--coef one":              "not a number",
		"fit" + model + "--coef edges=1,edges=2":  "twice",
		"fit" + model + "--reference gauss":       `no reference "gauss"`,
		"fit" + model + "--method guess":          `"guess"`,
		"fit" + model + "--threads -1":            "--threads",
		"fit" + model + "--fit fit.json":          "beside --fit",
		"fit" + model + "-o ''":                   "--output is empty",
		"fit" + model + "--nodes ''":              "--nodes is empty",
		"fit" + model + "-o -":                    "standard output",
		"fit --vertices 5 -m edges --columns 1,2": "without a network",
		"test" + model + "--observe ' '":          "--observe is empty",
		"test" + model + "-n -1":                  "negative",
		"sample" + model + "-n 0":                 "at least 1",
		"predict" + model + "--top 0":             "at least 1",
		"predict" + model + "--pair 1":            "comma",
	} {
		fail(t, line, exitBadFlags, message, "--help")
	}
	checkFolder(t, nil)
}

// stalled is an input that interrupts the run, and then gives nothing until it is released.
type stalled struct {
	interrupt func()
	released  <-chan struct{}
}

func (s stalled) Read([]byte) (int, error) {
	s.interrupt()
	<-s.released
	return 0, io.EOF
}

func TestInterruptDuringABlockedRead(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	var stdout, stderr strings.Builder
	status := Run(ctx, split("fit - -m edges"), stalled{interrupt, t.Context().Done()}, &stdout, &stderr)
	if got := (outcome{status, stdout.String(), stderr.String()}); got != (outcome{exitInterrupted, "", "interrupted\n"}) {
		t.Errorf("got %+v", got)
	}
}
