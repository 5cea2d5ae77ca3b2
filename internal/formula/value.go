package formula

import (
	"fmt"
	"math"
	"strconv"
)

const longestRange = 1 << 24

// Value is a constant R vector. At most one of its slices is set; with none it is NULL.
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
	return strconv.FormatFloat(x, 'g', 15, 64)
}

// Eval computes a constant: a literal, -x, a:b, c(...), or I(x), which turns
// numbers into labels.
func Eval(e *Expr) (Value, error) {
	switch e.Kind {
	case Number:
		return Value{Numbers: []float64{e.Number}}, nil
	case String:
		return Value{Strings: []string{e.Text}}, nil
	case Name:
		switch e.Text {
		case "TRUE", "T", "FALSE", "F":
			return Value{Bools: []bool{e.Text[0] == 'T'}}, nil
		case "Inf":
			return Value{Numbers: []float64{math.Inf(1)}}, nil
		case "NULL":
			return Value{}, nil
		}
		return Value{}, fmt.Errorf("%s is not a value; write text in quotes, as \"%[1]s\", and truth as TRUE or FALSE", e.Text)
	}
	var all Value
	for _, arg := range e.Args {
		v, err := Eval(arg.Value)
		if err != nil {
			return v, err
		}
		all = Value{append(all.Numbers, v.Numbers...), append(all.Strings, v.Strings...), append(all.Bools, v.Bools...)}
	}
	numeric := all.Len() == len(all.Numbers)
	switch {
	case e.Text == "c" && all.Len() == max(len(all.Numbers), len(all.Strings), len(all.Bools)):
		return all, nil
	case e.Is("I", 1):
		for _, x := range all.Numbers {
			all.Strings = append(all.Strings, Format(x))
		}
		all.Numbers = nil
		return all, nil
	case e.Is("-", 1) && numeric:
		for i := range all.Numbers {
			all.Numbers[i] *= -1
		}
		return all, nil
	case e.Is(":", 2) && numeric && all.Len() == 2 && math.Abs(all.Numbers[1]-all.Numbers[0]) < longestRange:
		from, span := all.Numbers[0], all.Numbers[1]-all.Numbers[0]
		all.Numbers = make([]float64, int(math.Abs(span))+1)
		for i := range all.Numbers {
			all.Numbers[i] = from + math.Copysign(float64(i), span)
		}
		return all, nil
	}
	return Value{}, fmt.Errorf("cannot compute %s; use numbers, quoted text, TRUE, FALSE, a range such as 2:4, or c(...) of one of these kinds", e.Source)
}
