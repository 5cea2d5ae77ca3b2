package main

import (
	"encoding/json"
	"fmt"
	"os"
	"runtime"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/graphio"
	"github.com/gibbsnet/gibbs/internal/cli"
	"github.com/gibbsnet/gibbs/internal/number"
)

// With one of these as its first argument, this program is a child of another run of it.
const (
	asGibbs = "as-gibbs" // the gibbs command, with the arguments that follow
	asJob   = "as-job"   // a job, as JSON
)

// job is a call of the library, to be made in a process of its own.
type job struct {
	Task    string
	Network source
	Formula string
	Stem    string // of the files to export
	Seed    uint64
	Scale   float64
	Least   float64 // seconds
}

// leastSeconds is how long a short call is repeated, in gibbs and in the peers.
func (b *bench) leastSeconds() float64 { return b.scale }

func (b *bench) delegate(threads int, j job) (outcome, error) {
	j.Scale, j.Least = b.scale, b.leastSeconds()
	text, err := json.Marshal(j)
	if err != nil {
		return nil, err
	}
	return b.reported(threads, b.self, asJob, string(text))
}

// serveAsChild returns only if the process is not one.
func serveAsChild() {
	if len(os.Args) < 3 {
		return
	}
	switch os.Args[1] {
	case asGibbs:
		os.Args = os.Args[1:]
		os.Exit(cli.Main())
	case asJob:
		if err := serve(os.Args[2]); err != nil {
			fmt.Fprintln(os.Stderr, err)
			os.Exit(1)
		}
		os.Exit(0)
	}
}

func serve(text string) error {
	var j job
	if err := json.Unmarshal([]byte(text), &j); err != nil {
		return err
	}
	task := tasks[j.Task]
	if task == nil {
		return fmt.Errorf("there is no task %q", j.Task)
	}
	return task(j)
}

func report(name string, value float64) { fmt.Println(reportMark, name, value) }

func (j job) read() (*graph.Graph, error) {
	g, _, err := graphio.ReadFile(j.Network.Path, graphio.Options{Nodes: j.Network.Nodes, Kind: &j.Network.Kind})
	return g, err
}

// time repeats a call until the job's least time is spent, and reports its median time.
// Before each call, and off the clock, it runs prepare unless that is nil.
func (j job) time(prepare, call func() error) error {
	var times []float64
	for times == nil || floats.Sum(times) < j.Least {
		if prepare != nil {
			if err := prepare(); err != nil {
				return err
			}
		}
		runtime.GC()
		start := time.Now()
		if err := call(); err != nil {
			return err
		}
		times = append(times, time.Since(start).Seconds())
	}
	report(seconds, number.Median(times))
	return nil
}
