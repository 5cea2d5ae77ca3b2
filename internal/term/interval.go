package term

import (
	"slices"
)

// Interval is a closed range of numbers.
type Interval struct{ Lo, Hi float64 }

// Point returns the interval that holds only x.
func Point(x float64) Interval { return Interval{x, x} }

// Hull returns the smallest interval that holds all of xs, or 0 for none.
func Hull(xs []float64) Interval {
	if len(xs) == 0 {
		return Interval{}
	}
	return Interval{slices.Min(xs), slices.Max(xs)}
}

// Width returns Hi − Lo.
func (x Interval) Width() float64 { return x.Hi - x.Lo }

// Plus encloses the sums.
func (x Interval) Plus(y Interval) Interval { return Interval{x.Lo + y.Lo, x.Hi + y.Hi} }

// Times encloses the multiples.
func (x Interval) Times(c float64) Interval {
	return Interval{min(c*x.Lo, c*x.Hi), max(c*x.Lo, c*x.Hi)}
}

// Join encloses both.
func (x Interval) Join(y Interval) Interval { return Interval{min(x.Lo, y.Lo), max(x.Hi, y.Hi)} }
