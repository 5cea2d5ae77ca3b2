package formula

import (
	"math"
	"strconv"
	"strings"
)

// Value is an R vector. At most one of its slices is set; with none it is NULL.
type Value struct {
	Numbers []float64
	Strings []string
	Bools   []bool
}

// Len returns the number of elements.
func (v Value) Len() int { return len(v.Numbers) + len(v.Strings) + len(v.Bools) }

// Format writes a number as R does in a coefficient's name.
func Format(x float64) string {
	if x == math.Trunc(x) && math.Abs(x) < 1e15 {
		return strconv.FormatInt(int64(x), 10)
	}
	return shortest(x)
}

// shortest gives 15 digits at most, with an exponent only where that is shorter, as in 1e-04.
func shortest(x float64) string {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 15, 64), 64)
	fixed, scientific := strconv.FormatFloat(x, 'f', -1, 64), strconv.FormatFloat(x, 'e', -1, 64)
	if len(scientific) < len(fixed) {
		return scientific
	}
	return fixed
}

// read takes a column as numbers if it all is, then as truth values, and otherwise as text.
func read(column []string) Value {
	var v Value
	for _, text := range column {
		if x, err := strconv.ParseFloat(text, 64); err == nil {
			v.Numbers = append(v.Numbers, x)
		} else if truth := strings.EqualFold(text, "TRUE"); truth || strings.EqualFold(text, "FALSE") {
			v.Bools = append(v.Bools, truth)
		}
	}
	if max(len(v.Numbers), len(v.Bools)) < len(column) {
		return Value{Strings: column}
	}
	return v
}

// number returns an element of a vector that is not text. As in R, a short vector repeats.
func (v Value) number(k int) float64 {
	if v.Numbers != nil {
		return v.Numbers[k%len(v.Numbers)]
	}
	if v.Bools[k%len(v.Bools)] {
		return 1
	}
	return 0
}

// text returns an element of any vector.
func (v Value) text(k int) string {
	switch {
	case v.Strings != nil:
		return v.Strings[k%len(v.Strings)]
	case v.Bools != nil:
		return strings.ToUpper(strconv.FormatBool(v.Bools[k%len(v.Bools)]))
	}
	return Format(v.number(k))
}

func generate[T any](n int, element func(k int) T) []T {
	elements := make([]T, n)
	for k := range elements {
		elements[k] = element(k)
	}
	return elements
}
