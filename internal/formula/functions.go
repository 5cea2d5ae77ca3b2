package formula

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gibbsnet/gibbs/internal/number"
)

type signature struct {
	name string
	args int
}

// function is one of R's, on vectors of 1 or n elements.
type function struct {
	apply   func(args []Value, n int) Value
	numeric int    // how many of the first arguments cannot be text
	defined int    // and how many cannot have a NaN, which the result would hide
	second  string // the name that the second argument may have
}

var functions = map[signature]function{
	{"-", 1}:   unary(func(x float64) float64 { return -x }),
	{"+", 2}:   binary("", func(x, y float64) float64 { return x + y }),
	{"-", 2}:   binary("", func(x, y float64) float64 { return x - y }),
	{"*", 2}:   binary("", func(x, y float64) float64 { return x * y }),
	{"/", 2}:   binary("", func(x, y float64) float64 { return x / y }),
	{"^", 2}:   binary("", math.Pow),
	{"%%", 2}:  binary("", func(x, y float64) float64 { return x - y*math.Floor(x/y) }),
	{"%/%", 2}: binary("", func(x, y float64) float64 { return math.Floor(x / y) }),
	{":", 2}:   {apply: sequence, numeric: 2},

	{"<", 2}:    predicate(func(x, y float64) bool { return x < y }),
	{">", 2}:    predicate(func(x, y float64) bool { return x > y }),
	{"<=", 2}:   predicate(func(x, y float64) bool { return x <= y }),
	{">=", 2}:   predicate(func(x, y float64) bool { return x >= y }),
	{"&", 2}:    predicate(func(x, y float64) bool { return x != 0 && y != 0 }),
	{"|", 2}:    predicate(func(x, y float64) bool { return x != 0 || y != 0 }),
	{"!", 1}:    predicate(func(x, _ float64) bool { return x == 0 }),
	{"==", 2}:   equality(true),
	{"!=", 2}:   equality(false),
	{"%in%", 2}: {apply: membership, defined: 2},

	{"abs", 1}: unary(math.Abs), {"sqrt", 1}: unary(math.Sqrt), {"exp", 1}: unary(math.Exp),
	{"log", 1}: unary(math.Log), {"log2", 1}: unary(math.Log2), {"log10", 1}: unary(log10), {"log1p", 1}: unary(math.Log1p),
	{"floor", 1}: unary(math.Floor), {"ceiling", 1}: unary(math.Ceil), {"trunc", 1}: unary(math.Trunc), {"round", 1}: unary(math.RoundToEven),
	{"sin", 1}: unary(math.Sin), {"cos", 1}: unary(math.Cos), {"tanh", 1}: unary(math.Tanh),
	{"sign", 1}:       unary(func(x float64) float64 { return x / max(math.Abs(x), math.SmallestNonzeroFloat64) }),
	{"as.numeric", 1}: unary(func(x float64) float64 { return x }),
	{"as.integer", 1}: unary(math.Trunc),
	{"log", 2}:        binary("base", func(x, base float64) float64 { return log10(x) / log10(base) }),
	{"round", 2}: binary("digits", func(x, digits float64) float64 {
		return math.RoundToEven(x*math.Pow(10, digits)) / math.Pow(10, digits)
	}),
	{"pmin", 2}:   binary("", math.Min),
	{"pmax", 2}:   binary("", math.Max),
	{"ifelse", 3}: {apply: ifelse, numeric: 1, defined: 1},

	{"min", 1}: summary(slices.Min[[]float64]), {"max", 1}: summary(slices.Max[[]float64]),
	{"sum", 1}: summary(sum), {"mean", 1}: summary(mean), {"median", 1}: summary(number.Median), {"sd", 1}: summary(deviation),
}

func unknown(e *Expr) error {
	var names []string
	for s := range functions {
		if precedence[s.name]+unaryPrecedence[s.name] == 0 {
			names = append(names, s.name)
		}
	}
	if slices.Sort(names); slices.Contains(names, e.Text) {
		return fmt.Errorf("cannot compute %s: here %s does not take %d arguments; give it only the values", e.Source, e.Text, len(e.Args))
	}
	return fmt.Errorf("cannot compute %s: gibbs lacks %s here; write out the values, or add them to the vertex table; the functions are c, I, %s",
		e.Source, e.Text, strings.Join(slices.Compact(names), ", "))
}

func unary(f func(float64) float64) function {
	return binary("", func(x, _ float64) float64 { return f(x) })
}

func binary(second string, f func(x, y float64) float64) function {
	return function{numeric: 2, second: second, apply: func(args []Value, n int) Value {
		return Value{Numbers: generate(n, func(k int) float64 { return f(args[0].number(k), args[len(args)-1].number(k)) })}
	}}
}

func predicate(f func(x, y float64) bool) function {
	return function{numeric: 2, defined: 2, apply: func(args []Value, n int) Value {
		return Value{Bools: generate(n, func(k int) bool { return f(args[0].number(k), args[len(args)-1].number(k)) })}
	}}
}

func summary(f func([]float64) float64) function {
	return function{numeric: 1, defined: 1, apply: func(args []Value, n int) Value {
		return Value{Numbers: []float64{f(generate(n, args[0].number))}}
	}}
}

// equal compares two elements, as text if either is.
func equal(x Value, i int, y Value, j int) bool {
	if x.Strings != nil || y.Strings != nil {
		return x.text(i) == y.text(j)
	}
	return x.number(i) == y.number(j)
}

func equality(wanted bool) function {
	return function{defined: 2, apply: func(args []Value, n int) Value {
		return Value{Bools: generate(n, func(k int) bool { return equal(args[0], k, args[1], k) == wanted })}
	}}
}

func membership(args []Value, _ int) Value {
	x, set := args[0], args[1]
	if x.Strings != nil || set.Strings != nil {
		return among(generate(x.Len(), x.text), generate(set.Len(), set.text))
	}
	return among(generate(x.Len(), x.number), generate(set.Len(), set.number))
}

func among[T cmp.Ordered](xs, set []T) Value {
	slices.Sort(set)
	return Value{Bools: generate(len(xs), func(k int) bool {
		_, found := slices.BinarySearch(set, xs[k])
		return found
	})}
}

func ifelse(args []Value, n int) Value {
	branch := func(k int) Value {
		if args[0].number(k) != 0 {
			return args[1]
		}
		return args[2]
	}
	switch {
	case args[1].Strings != nil || args[2].Strings != nil:
		return Value{Strings: generate(n, func(k int) string { return branch(k).text(k) })}
	case args[1].Bools != nil && args[2].Bools != nil:
		return Value{Bools: generate(n, func(k int) bool { return branch(k).number(k) != 0 })}
	}
	return Value{Numbers: generate(n, func(k int) float64 { return branch(k).number(k) })}
}

func sequence(args []Value, _ int) Value {
	from, span := args[0].number(0), args[1].number(0)-args[0].number(0)
	return Value{Numbers: generate(int(math.Abs(span))+1, func(k int) float64 { return from + math.Copysign(float64(k), span) })}
}

// log10 is exact at the powers of 10, where floor(log10(x)) would show an error in the last digit.
func log10(x float64) float64 {
	y := math.Log10(x)
	if whole := math.Round(y); math.Pow(10, whole) == x {
		return whole
	}
	return y
}

func sum(xs []float64) (total float64) {
	for _, x := range xs {
		total += x
	}
	return total
}

func mean(xs []float64) float64 { return sum(xs) / float64(len(xs)) }

func deviation(xs []float64) float64 {
	centre := mean(xs)
	return math.Sqrt(sum(generate(len(xs), func(k int) float64 { return (xs[k] - centre) * (xs[k] - centre) })) / float64(len(xs)-1))
}
