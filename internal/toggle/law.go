package toggle

import (
	"math"
	"slices"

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

// Taper holds some statistics near their centres. Its vectors are nil, or by parameter.
type Taper struct{ Centre, Strength []float64 }

// Penalty returns what the taper takes from the log-weight of some statistics.
func (t Taper) Penalty(x []float64) (sum float64) {
	for k, strength := range t.Strength {
		sum += strength * (x[k] - t.Centre[k]) * (x[k] - t.Centre[k])
	}
	return sum
}

// Rise returns how much more the penalty is after a change from some statistics, times a sign.
func (t Taper) Rise(x []float64, change []Entry, sign float64) (sum float64) {
	for k := 0; k < len(change) && t.Strength != nil; k++ {
		p, by := change[k].Param, sign*change[k].Value
		if t.Strength[p] == 0 {
			continue
		}
		from := x[p] - t.Centre[p]
		for _, earlier := range change[:k] {
			if earlier.Param == p {
				from += sign * earlier.Value
			}
		}
		sum += t.Strength[p] * by * (2*from + by)
	}
	return sum
}

// Merge turns a taper by statistic into one by parameter. It holds the total of merged
// vertices, as firmly for its size as each of theirs would be held.
func (d *Design) Merge(t Taper) Taper {
	if t.Strength == nil {
		return t
	}
	t = Taper{d.Total(t.Centre), d.Reduce(t.Strength)}
	for p, members := range d.Members {
		t.Strength[p] /= float64(members)
	}
	return t
}

// Unmerge is the inverse of Merge.
func (d *Design) Unmerge(t Taper) Taper {
	if t.Strength == nil {
		return t
	}
	t = Taper{d.Share(t.Centre), d.Expand(t.Strength)}
	for stat, p := range d.Param {
		t.Strength[stat] *= float64(d.Members[p])
	}
	return t
}

// NewLaw returns the law of parameters and a taper by statistic, in which vertices with equal ones are merged.
func NewLaw(vertices *graph.Graph, terms term.List, constraint *term.Constraint, p pairs.Parameters, taper Taper) *Law {
	terms, p.Coef = terms.At(p.Coef)
	distinct := append([][]float64{p.Coef}, p.Directions...)
	if taper.Centre != nil {
		distinct = append(distinct, taper.Centre)
	}
	law := NewDesign(vertices, terms, constraint, distinct...).Law(p)
	law.Taper = law.Merge(taper)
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

// Loosen takes out of the faces what holds each of the first few parameters to a bound.
// It returns the rest, and that part, scaled so that a unit of a count is 1; or nil.
func (l *Law) Loosen(few, edges int) (kept [][]float64, loose []float64) {
	for _, face := range l.Faces {
		face = slices.Clone(face)
		for k, x := range face[:few] {
			if math.Abs(x) != Wall {
				continue
			}
			if loose == nil {
				loose = make([]float64, len(face))
			}
			if loose[k], face[k] = x/Wall, 0; k < l.Dependent && l.Traits(k).Ratio {
				loose[k] *= float64(1 + edges)
			}
		}
		if slices.ContainsFunc(face, func(x float64) bool { return x != 0 }) {
			kept = append(kept, face)
		}
	}
	return kept, loose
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
	return l.Shift + Dot(change, l.Coef) - float64(sign)*l.Rise(x, change, float64(sign))
}

// Logistic turns log-odds into a probability.
func Logistic(odds float64) float64 { return 1 / (1 + math.Exp(-odds)) }
