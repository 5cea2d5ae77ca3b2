package term

import (
	"math"
	"slices"

	"github.com/gibbsnet/gibbs/internal/kernel"
)

// Covariate gives each pair of vertices a value, and the statistic to which that
// value is added. It sees a vertex only through one number, its key, so vertices
// with equal keys are interchangeable.
type Covariate struct {
	Keys []float64 // by vertex; nil when all are 0
	Shape
}

// Key returns the key of a vertex.
func (c Covariate) Key(v int32) float64 {
	if c.Keys == nil {
		return 0
	}
	return c.Keys[v]
}

// Shape is a covariate as a function of the keys of an edge's tail and head.
type Shape interface {
	// At returns the statistic and the value. A pair that counts for no
	// statistic has value 0.
	At(tail, head float64) (stat int, value float64)
	// Bounds returns a function that encloses coef[stat]·value over ranges of
	// keys, exactly where both are single points.
	Bounds(coef []float64) func(tail, head Interval) Interval
}

// RowShape is a shape with one statistic that can give many values at once.
type RowShape interface {
	// Row sets dst[i] to the value for a tail with key own and a head with key
	// others[i], or the other way round if incoming.
	Row(dst []float64, own float64, others []float64, incoming bool)
}

// Affine is the value Constant + Tail·tail + Head·head.
type Affine struct{ Constant, Tail, Head float64 }

// At implements [Shape].
func (s Affine) At(tail, head float64) (int, float64) {
	return 0, s.Constant + s.Tail*tail + s.Head*head
}

// Bounds implements [Shape].
func (s Affine) Bounds(coef []float64) func(tail, head Interval) Interval {
	return func(tail, head Interval) Interval {
		return Point(s.Constant).Plus(tail.Times(s.Tail)).Plus(head.Times(s.Head)).Times(coef[0])
	}
}

// Row implements [RowShape].
func (s Affine) Row(dst []float64, own float64, others []float64, incoming bool) {
	if incoming {
		s.Tail, s.Head = s.Head, s.Tail
	}
	kernel.Affine(dst, others, s.Head, s.Constant+s.Tail*own)
}

// distance is the value |tail − head|^power, for a power above 0.
type distance struct{ power float64 }

func (s distance) raise(x float64) float64 {
	switch s.power {
	case 1:
		return x
	case 2:
		return x * x
	}
	return math.Pow(x, s.power)
}

func (s distance) At(tail, head float64) (int, float64) { return 0, s.raise(math.Abs(tail - head)) }

func (s distance) Bounds(coef []float64) func(tail, head Interval) Interval {
	return func(tail, head Interval) Interval {
		gap := tail.Plus(head.Times(-1))
		return Interval{s.raise(max(gap.Lo, -gap.Hi, 0)), s.raise(max(gap.Hi, -gap.Lo))}.Times(coef[0])
	}
}

func (s distance) Row(dst []float64, own float64, others []float64, _ bool) {
	if kernel.Distance(dst, others, own); s.power != 1 {
		for i, x := range dst {
			dst[i] = s.raise(x)
		}
	}
}

// indicator counts a pair for the statistic that it returns, or for none with −1.
// The keys are the numbers of levels, with −1 for a level that is left out.
type indicator func(tail, head int) int

func (s indicator) At(tail, head float64) (int, float64) {
	if stat := s(int(tail), int(head)); stat >= 0 {
		return stat, 1
	}
	return 0, 0
}

func (s indicator) Bounds(coef []float64) func(tail, head Interval) Interval {
	all := Hull(coef).Join(Point(0))
	return func(tail, head Interval) Interval {
		if tail.Width() > 0 || head.Width() > 0 {
			return all
		}
		stat, value := s.At(tail.Lo, head.Lo)
		return Point(coef[stat] * value)
	}
}

// match counts the pairs of one level, all in one statistic or each level in its own.
type match struct{ indicator }

func newMatch(byLevel bool) Shape {
	each := match{func(tail, head int) int {
		if tail != head {
			return -1
		}
		return tail
	}}
	if byLevel {
		return each
	}
	return anyMatch{match{func(tail, head int) int { return min(each.indicator(tail, head), 0) }}}
}

func (s match) Bounds(coef []float64) func(tail, head Interval) Interval {
	overlapping := s.indicator.Bounds(coef)
	return func(tail, head Interval) Interval {
		if tail.Hi < head.Lo || head.Hi < tail.Lo {
			return Point(0)
		}
		return overlapping(tail, head)
	}
}

type anyMatch struct{ match }

// Row uses that levels are whole numbers: 1 − |difference| is 1 for a match, and
// at most 0 otherwise.
func (anyMatch) Row(dst []float64, own float64, others []float64, _ bool) {
	if own < 0 {
		clear(dst)
		return
	}
	kernel.Distance(dst, others, own)
	for i, difference := range dst {
		dst[i] = max(1-difference, 0)
	}
}

// lessMutual is −2 times a shape, on the channel Mutual.
type lessMutual struct{ shape Shape }

func (s lessMutual) At(tail, head float64) (int, float64) {
	stat, value := s.shape.At(tail, head)
	return stat, -2 * value
}

func (s lessMutual) Bounds(coef []float64) func(tail, head Interval) Interval {
	bounds := s.shape.Bounds(coef)
	return func(tail, head Interval) Interval { return bounds(tail, head).Times(-2) }
}

// Listed gives values to some pairs, and 0 to the rest. A vertex's key is its
// number plus 1 if it is in a listed pair, and otherwise 0.
type Listed struct {
	Heads  [][]int32   // by tail, ascending; an undirected pair is under both its ends
	values [][]float64 // beside Heads
}

// At implements [Shape].
func (s *Listed) At(tail, head float64) (int, float64) {
	if tail > 0 {
		if at, ok := slices.BinarySearch(s.Heads[int(tail)-1], int32(head)-1); ok {
			return 0, s.values[int(tail)-1][at]
		}
	}
	return 0, 0
}

// Bounds implements [Shape].
func (s *Listed) Bounds(coef []float64) func(tail, head Interval) Interval {
	var all Interval
	for _, row := range s.values {
		all = all.Join(Hull(row))
	}
	return func(tail, head Interval) Interval {
		if tail.Width() > 0 || head.Width() > 0 {
			return all.Times(coef[0])
		}
		_, value := s.At(tail.Lo, head.Lo)
		return Point(coef[0] * value)
	}
}
