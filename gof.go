package gibbs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/term"
	"github.com/gibbsnet/gibbs/internal/words"
)

// Goodness is what [Ensemble.GoodnessOfFit] finds.
type Goodness struct {
	Panels []Panel
	Draws  int
	Notes  []string
}

// Panel compares one distribution, or one formula, with the ensemble.
type Panel struct {
	// Name is degree, odegree, idegree, b1degree, b2degree, esp, b1dsp, b2dsp, distance,
	// triadcensus, model or observed.
	Name  string
	Title string
	Rows  []Envelope
	// P is the chance that a draw's worst row, or sum of rows from one on, is as many standard deviations from the
	// mean as the network's. Unlike the rows' own, it allows for their number.
	P float64
	// Findings say in words where the model misses. There are none unless P is 0.05 or less.
	Findings []string
}

// Envelope holds one number of the network against the draws.
type Envelope struct {
	Label              string // a count, "Inf" for pairs that no path joins, or a statistic's name
	Observed, Mean, SD float64
	Low, High          float64 // the 2.5% and 97.5% points
	Least, Most        float64
	P                  float64 // two-sided
	Verdict            Verdict
}

// fewestForFit draws let a two-sided p-value reach 0.05.
const fewestForFit = 40

// GoodnessOfFit compares the observed network with draws, by its degrees, its shared
// partners, its distances, the triad census if it is directed, the model's own statistics
// and any observed ones. By default it makes from 100 to 1,000 draws.
func (e *Ensemble) GoodnessOfFit(ctx context.Context, query Query) (*Goodness, error) {
	if e.network == nil {
		return nil, errors.New("there is no network to compare the model with; give one")
	}
	if query.Draws != 0 && query.Draws < fewestForFit {
		return nil, fmt.Errorf("the envelopes need at least %d draws; ask for more", fewestForFit)
	}
	result, g := &Goodness{}, e.space.Graph
	if err := checkValues(term.Linked, e.network); err != nil {
		return nil, err
	}
	var sources []int32
	for _, v := range rand.New(rand.NewPCG(query.Seed, 0)).Perm(g.Len())[:sourceCount(e.network)] {
		sources = append(sources, int32(v))
	}
	if len(sources) < g.Len() {
		result.Notes = append(result.Notes, fmt.Sprintf("distances are measured from %s, chosen at random, and scaled up to all pairs", words.Count(len(sources), "vertex|vertices")))
	}
	if g.Kind() == graph.Bipartite && max(g.Side1(), g.Len()-g.Side1()) > term.MostForPartners {
		result.Notes = append(result.Notes, fmt.Sprintf("shared partners are counted from at most %s of a side, and scaled up to all its pairs", words.Count(term.MostForPartners, "vertex|vertices")))
	}
	histograms := term.Histograms(g.Kind(), sources)
	further, err := e.observe(query.Observe)
	if err != nil {
		return nil, err
	}
	result.Notes = append(result.Notes, further.notes...)
	run, formulas := query.runner(ctx), e.formulaPanels(further.terms)
	expired := run.Expired
	// A draw's values are those of each panel in turn, after their number.
	m := measurer{least: 100, most: 1000, cost: func(g *graph.Graph) float64 {
		return e.terms.Cost(g) + (300+2*float64(len(sources)))*float64(len(g.Edges()))
	}, values: func(g *graph.Graph) (values []float64) {
		add := func(part []float64) { values = append(append(values, float64(len(part))), part...) }
		view := &term.View{Graph: g}
		for _, h := range histograms {
			add(h.Counts(view))
		}
		for _, f := range formulas {
			own := f.terms.ValuesUntil(expired, g)
			if own == nil {
				return nil
			}
			add(own)
		}
		return values
	}, footprint: term.Linked, uneven: true}
	byPanel := make([][][]float64, len(histograms)+len(formulas)) // the network first, then each draw
	keep := func(d Draw) error {
		for i := range byPanel {
			size := int(d.Values[0])
			byPanel[i], d.Values = append(byPanel[i], d.Values[1:1+size]), d.Values[1+size:]
		}
		return nil
	}
	observed, err := m.measure(run, 0, e.network, nil)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(checkKept(query, len(observed.Values)), keep(observed)); err != nil {
		return nil, err
	}
	if m.ledger, err = e.openLedger(&run, "gof", query, further.covariates); err != nil {
		return nil, err
	}
	made, err := e.draw(run, query, m, keep)
	if err != nil {
		return nil, err
	}
	if result.Draws, result.Notes = len(byPanel[0])-1, append(result.Notes, made.notes...); result.Draws < fewestForFit {
		return nil, errOutOfTime
	}
	for i, h := range histograms {
		result.Panels = append(result.Panels, histogramPanel(h, byPanel[i]))
	}
	for i, f := range formulas {
		result.Panels = append(result.Panels, f.panel(byPanel[len(histograms)+i]))
	}
	return result, nil
}

// sourceCount falls from 1,024 to 64, which is one search, as the network grows from half a million vertices and edges.
func sourceCount(g *graph.Graph) int {
	return min(g.Len(), 64*max(1, min(16, 8_000_000/(g.Len()+len(g.Edges())))))
}

type formulaPanel struct {
	name, title string
	terms       term.List
}

func (e *Ensemble) formulaPanels(observed term.List) (panels []formulaPanel) {
	if e.space.Graph.Kind() == graph.Directed && e.space.Graph.Len() > 2 {
		census, _ := e.observe("triadcensus(0:15)") // It suits every directed graph.
		panels = append(panels, formulaPanel{"triadcensus", "Triads", census.terms})
	}
	// The degrees' own panel does for per-vertex terms.
	if own := (term.List{}).Append(slices.DeleteFunc(slices.Clone(e.terms), isPerVertex)...); own.Len() > 0 {
		panels = append(panels, formulaPanel{"model", "The model's own statistics", own})
	}
	if observed != nil {
		panels = append(panels, formulaPanel{"observed", "The observed statistics", observed})
	}
	return panels
}

func (f formulaPanel) panel(values [][]float64) Panel {
	p := newPanel(f.name, f.title, values, f.terms.Len(), f.terms.Name)
	for k, row := range p.Rows {
		if p.misses() && row.Verdict != Typical {
			p.Findings = append(p.Findings, finding(cmp.Or(f.terms.Meaning(k), row.Label), row.Observed, row.Mean))
		}
	}
	return p
}

func histogramPanel(h term.Histogram, values [][]float64) Panel {
	longest := 0
	for _, counts := range values {
		longest = max(longest, len(counts))
	}
	isDistance := h.Name == "distance"
	p := newPanel(h.Name, fmt.Sprintf("The %s, by %s", h.Things, h.Measure), withTails(values, longest), 2*longest, func(k int) string { return strconv.Itoa(k % longest) })
	tails := p.Rows[longest:]
	p.Rows = p.Rows[:longest:longest]
	if isDistance {
		p.Rows = append(p.Rows[1:], p.Rows[term.Unreachable])
		p.Rows[longest-1].Label = "Inf"
	}
	// Neighbouring rows that miss the same way make one finding, across any that are all but empty.
	for from := 0; p.misses() && from < len(p.Rows); from++ {
		first, last := p.Rows[from], from
		if first.Verdict == Typical {
			continue
		}
		for to := from + 1; to < len(p.Rows) && p.Rows[to].Label != "Inf"; to++ {
			if row := p.Rows[to]; row.Verdict == first.Verdict {
				last = to
			} else if row.Verdict != Typical || row.High > 1 {
				break
			}
		}
		var observed, mean float64
		for _, row := range p.Rows[from : last+1] {
			observed, mean = observed+row.Observed, mean+row.Mean
		}
		what := fmt.Sprintf("%s with %s %s", h.Things, h.Measure, first.Label)
		if first.Label == "Inf" {
			what = "pairs that no path joins"
		} else if last > from {
			what += " to " + p.Rows[last].Label
		}
		p.Findings, from = append(p.Findings, finding(what, observed, mean)), last
	}
	if p.misses() && p.Findings == nil {
		tail := slices.MinFunc(tails, func(a, b Envelope) int { return cmp.Compare(a.P, b.P) })
		p.Findings = []string{finding(fmt.Sprintf("%s with %s %s or more", h.Things, h.Measure, tail.Label), tail.Observed, tail.Mean)}
	}
	return p
}

// withTails follows each histogram with its sums from each count up. A few hubs are one vertex
// in each of several rows, and stand out only there.
func withTails(histograms [][]float64, longest int) (longer [][]float64) {
	for _, counts := range histograms {
		both, tail := make([]float64, 2*longest), 0.0
		for k, count := range slices.Backward(counts) {
			tail += count
			both[k], both[longest+k] = count, tail
		}
		longer = append(longer, both)
	}
	return longer
}

func (p *Panel) misses() bool { return p.P <= 0.05 }

func finding(what string, observed, mean float64) string {
	amount := map[bool]string{true: "few", false: "many"}[mean < observed]
	round := func(x float64) string {
		if math.Abs(x) >= 100 {
			return words.Grouped(math.Round(x))
		}
		return strconv.FormatFloat(x, 'g', 3, 64)
	}
	return fmt.Sprintf("too %s %s: %s on average, where the network has %s", amount, what, round(mean), round(observed))
}

// newPanel takes the network's values and then each draw's, which are 0 where they are short.
func newPanel(name, title string, values [][]float64, rows int, label func(int) string) Panel {
	p, worst, column := Panel{Name: name, Title: title}, make([]float64, len(values)), make([]float64, len(values))
	for k := range rows {
		for i, own := range values {
			if column[i] = 0; k < len(own) {
				column[i] = own[k]
			}
		}
		// The network is pooled with the draws, so that under the model it is like any of them.
		// A count that is nearly always 0 gets a floor, or any draw with one would be the worst.
		mean, sd := stat.MeanStdDev(column, nil)
		if name != "model" && name != "observed" {
			sd = max(sd, 0.5)
		}
		for i, x := range column {
			if sd > 1e-9*math.Abs(mean) {
				worst[i] = max(worst[i], math.Abs(x-mean)/sd)
			}
		}
		row, draws := Envelope{Label: label(k), Observed: column[0]}, column[1:]
		var tails tails
		for _, x := range draws {
			tails.add(x, row.Observed)
		}
		low, high := tails.pValues(len(draws))
		row.P, row.Verdict = min(1, 2*min(low, high)), verdict(low, high)
		row.Mean, row.SD = stat.MeanStdDev(draws, nil)
		slices.Sort(draws)
		row.Low, row.High = stat.Quantile(0.025, stat.Empirical, draws, nil), stat.Quantile(0.975, stat.Empirical, draws, nil)
		row.Least, row.Most = draws[0], draws[len(draws)-1]
		p.Rows = append(p.Rows, row)
	}
	var tails tails
	for _, x := range worst[1:] {
		tails.add(x, worst[0])
	}
	_, p.P = tails.pValues(len(worst) - 1)
	return p
}
