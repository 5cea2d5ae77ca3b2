package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/gibbsnet/gibbs/internal/number"
	"github.com/gibbsnet/gibbs/internal/words"
)

// entrant is one side of a row, with its runs so far.
type entrant struct {
	name     string
	side     side
	repeats  int
	budget   time.Duration // after which it starts no more runs; 0 for none
	spent    time.Duration
	outcomes []outcome
	failures []string
}

// entrants returns the baseline and gibbs.
func (b *bench) entrants(w work, r row) [2]*entrant {
	if w.peer == nil {
		return [2]*entrant{{name: "One thread", side: r.baseline, repeats: b.repeats}, {name: "Two threads", side: r.gibbs, repeats: b.repeats}}
	}
	baseline := &entrant{name: w.peer.name, side: r.baseline, budget: b.peerTime}
	if version := b.version(*w.peer); version != "" {
		baseline.name, baseline.repeats = baseline.name+" "+version, b.peerRepeats
	}
	return [2]*entrant{baseline, {name: "gibbs", side: r.gibbs, repeats: b.repeats}}
}

// alternate runs the sides in turn, so that both meet the same state of the machine.
func (b *bench) alternate(title string, in *input, sides [2]*entrant) {
	for seed := 1; seed <= max(sides[0].repeats, sides[1].repeats); seed++ {
		for _, e := range sides {
			if seed > e.repeats || (e.budget > 0 && e.spent >= e.budget) {
				continue
			}
			start := time.Now()
			o, err := e.side(b, in, seed)
			if e.spent += time.Since(start); b.ctx.Err() != nil {
				return
			}
			if err != nil {
				e.failures = append(e.failures, fmt.Sprintf("%s: %s failed with seed %d: %v", title, e.name, seed, err))
				fmt.Fprintln(b.status, e.failures[len(e.failures)-1])
				continue
			}
			e.outcomes = append(e.outcomes, o)
			fmt.Fprintf(b.status, "%s: %s, seed %d: %.3g s\n", title, e.name, seed, o[seconds])
		}
	}
}

// table measures some rows of a work, and prints them.
func (b *bench) table(w work, rows []row) {
	var lines [][]string
	var failures []string
	for _, r := range rows {
		in, err := b.input(r.network)
		if b.ctx.Err() != nil {
			break
		} else if err != nil {
			failures = append(failures, fmt.Sprintf("%s: there is no network: %v", r.title, err))
			continue
		}
		title, sides := r.title, b.entrants(w, r)
		if in.standsIn {
			title += " (a like network)"
		}
		b.alternate(title, in, sides)
		lines = append(lines, w.cells(title, sides))
		failures = slices.Concat(failures, sides[0].failures, sides[1].failures)
	}
	sides := b.entrants(w, rows[0])
	header := []string{"Work", sides[0].name, sides[1].name, "Ratio", "Runs", "Peak MB"}
	for _, c := range w.checks {
		header = append(header, c.heading)
	}
	fmt.Fprintf(b.out, "\n### %s\n\n%s\n\n", w.heading, w.method)
	printRow(b.out, header...)
	fmt.Fprintf(b.out, "|---|%s\n", strings.Repeat("--:|", len(header)-1))
	for _, line := range lines {
		printRow(b.out, line...)
	}
	for _, failure := range failures {
		fmt.Fprintf(b.out, "\n%s\n", failure)
	}
	b.failures += len(failures)
}

func printRow(w io.Writer, cells ...string) { fmt.Fprintf(w, "| %s |\n", strings.Join(cells, " | ")) }

// none fills a cell that has no number.
const none = "–"

func (w work) cells(title string, sides [2]*entrant) []string {
	baseline, ours := sides[0].values(w.measure), sides[1].values(w.measure)
	ratio := none
	if baseline != nil && ours != nil {
		if w.measure == rate {
			ratio = rounded(number.Median(ours) / number.Median(baseline))
		} else {
			ratio = rounded(number.Median(baseline) / number.Median(ours))
		}
	}
	var runs []string
	for _, e := range sides {
		if done := len(e.outcomes); e.failures != nil {
			runs = append(runs, fmt.Sprintf("%d of %d", done, done+len(e.failures)))
		} else {
			runs = append(runs, fmt.Sprint(done))
		}
	}
	cells := []string{title, spread(baseline, w.measure), spread(ours, w.measure), ratio, strings.Join(runs, " / ")}
	for _, c := range append([]check{{key: memory, of: largest, format: megabytes}}, w.checks...) {
		var found []string
		for _, e := range sides {
			if values := e.values(c.key); values != nil {
				found = append(found, c.format(c.of(values)))
			}
		}
		cells = append(cells, cmp.Or(strings.Join(found, " / "), none))
	}
	return cells
}

func (e *entrant) values(key string) (values []float64) {
	for _, o := range e.outcomes {
		if value, ok := o[key]; ok {
			values = append(values, value)
		}
	}
	return values
}

// spread gives the median, and the range of two or more values.
func spread(values []float64, measure string) string {
	if values == nil {
		return none
	}
	factor, unit := 1.0, ""
	if measure == seconds {
		if unit = " s"; number.Median(values) < 1 {
			factor, unit = 1000, " ms"
		}
	}
	text := rounded(factor*number.Median(values)) + unit
	if len(values) > 1 {
		text += fmt.Sprintf(" (%s–%s)", rounded(factor*slices.Min(values)), rounded(factor*largest(values)))
	}
	return text
}

func largest(values []float64) float64 { return slices.Max(values) }

// rounded keeps three digits, or all before the point.
func rounded(x float64) string {
	switch {
	case x >= 99.95:
		return whole(x)
	case x >= 9.995:
		return decimals(1)(x)
	}
	return decimals(2)(x)
}

func whole(x float64) string { return words.Grouped(math.Round(x)) }

func decimals(places int) func(float64) string {
	return func(x float64) string { return fmt.Sprintf("%.*f", places, x) }
}

func megabytes(bytes float64) string {
	if bytes == 0 {
		return none
	}
	return whole(bytes / 1e6)
}
