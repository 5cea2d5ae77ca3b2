package toggle

import (
	"math"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/kernel"
	"github.com/gibbsnet/gibbs/internal/pairs"
	"github.com/gibbsnet/gibbs/internal/term"
)

const (
	// Tie is the difference below which two graphs score the same on a face.
	Tie = pairs.ScoreTolerance
	// Wall is a statistic's entry in the face that holds it to a bound. It is so large
	// that any true change is more than a tie, and no rounding error is.
	Wall = 1e6
)

// Law is a distribution over a design's graphs. Those that score highest on each face
// in turn have the weight exp(Coef·x + Shift·m − Σ Strength (x − Centre)²), for m
// edges, and the others have none. Faces are what infinite coefficients become.
type Law struct {
	*Design
	Coef  []float64
	Faces [][]float64
	Shift float64
	Taper
}

// Taper holds the dependent statistics near some values. Its vectors are nil, or
// have an entry for each dependent parameter.
type Taper struct{ Centre, Strength []float64 }

// Penalty returns what the taper takes from the log-weight of some statistics.
func (t Taper) Penalty(x []float64) (sum float64) {
	for k, strength := range t.Strength {
		sum += strength * (x[k] - t.Centre[k]) * (x[k] - t.Centre[k])
	}
	return sum
}

// NewLaw returns the law of parameters by statistic, in which vertices with equal ones are merged.
func NewLaw(vertices *graph.Graph, terms term.List, constraint *term.Constraint, p pairs.Parameters, taper Taper) *Law {
	terms, p.Coef = terms.At(p.Coef)
	law := NewDesign(vertices, terms, constraint, append([][]float64{p.Coef}, p.Directions...)...).Law(p)
	law.Taper = taper
	return law
}

// Law returns that of coefficients by statistic, which merged vertices must share.
func (d *Design) Law(p pairs.Parameters) *Law {
	law, lowest := &Law{Design: d, Coef: d.Reduce(p.Coef)}, make([]float64, d.Params())
	for k, x := range law.Coef {
		if math.IsInf(x, -1) {
			law.Coef[k], lowest[k], law.Faces = 0, -Wall, [][]float64{lowest}
		}
	}
	for _, direction := range p.Directions {
		law.Faces = append(law.Faces, d.Reduce(direction))
	}
	return law
}

// LogWeight returns that of a graph on the faces, from its statistics, but for the shift.
func (l *Law) LogWeight(x []float64) float64 { return kernel.Dot(l.Coef, x) - l.Penalty(x) }

// Climb returns 1 if a change of the statistics leads towards the faces, −1 if it
// leads away, and otherwise 0.
func (l *Law) Climb(change []Entry) float64 {
	for _, face := range l.Faces {
		if score := Dot(change, face); math.Abs(score) > Tie {
			return math.Copysign(1, score)
		}
	}
	return 0
}

// Compare is Climb from one set of statistics, the second, to another.
func (l *Law) Compare(x, from []float64) float64 {
	change := make([]Entry, len(x))
	for p := range x {
		change[p] = Entry{int32(p), x[p] - from[p]}
	}
	return l.Climb(change)
}

// LogOdds returns those of an edge, given the rest of a graph whose statistics are x.
// It takes no account of a fixed number of edges.
func (l *Law) LogOdds(m *Meter, x []float64, i, j int32) float64 {
	if !l.IsPair(i, j) {
		return math.Inf(-1)
	}
	present, sign := m.G.Has(i, j), 1
	if present {
		sign = -1
	}
	if !l.Constraint.FixesEdges && !m.CanToggle(i, j, present) {
		return math.Inf(-sign)
	}
	change := m.Change(make([]Entry, 0, 16), i, j, present)
	if climb := l.Climb(change); climb != 0 {
		return math.Inf(int(climb))
	}
	odds := l.Shift + Dot(change, l.Coef)
	for _, e := range change {
		if k := e.Param; int(k) < len(l.Strength) {
			odds -= l.Strength[k] * e.Value * (2*(x[k]-l.Centre[k]) + float64(sign)*e.Value)
		}
	}
	return odds
}

// Logistic turns log-odds into a probability.
func Logistic(odds float64) float64 { return 1 / (1 + math.Exp(-odds)) }
