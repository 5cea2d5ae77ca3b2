package fields

import (
	"errors"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gibbsnet/gibbs/internal/formula"
	"github.com/gibbsnet/gibbs/internal/limit"
	"github.com/gibbsnet/gibbs/internal/words"
)

// Parsed is a law as it was read from text.
type Parsed struct {
	*Law
	Notes []string
}

// fileName matches text that is no formula, and ends as a table's name does.
var fileName = regexp.MustCompile(`^[^()]*\.[A-Za-z]\w*$`)

// Parse reads a named law or a table, with any shift and scale; a number; or a file's path.
func Parse(text string) (p Parsed, err error) {
	_, notNumber := strconv.ParseFloat(text, 64)
	if _, absent := os.Stat(text); notNumber != nil && (absent == nil || fileName.MatchString(text)) {
		err = p.readFile(text, nil)
		return p, err
	}
	if strings.TrimSpace(text) == "" {
		return p, errors.New("the law is empty; give one such as normal(2, 0.5)")
	}
	terms, err := formula.Parse(text)
	if errors.Is(err, limit.ErrExceeded) {
		return p, err
	} else if err != nil {
		return p, fmt.Errorf("%w; write a law as normal(2, 0.5) or table(c(-1, 2), c(0.3, 0.7)), or give the path of a file", err)
	}
	sum, err := formula.Sum(terms, text)
	if err != nil {
		return p, err
	}
	if p.Law, err = p.law(sum); err != nil {
		return p, err
	}
	if !(p.err < 1e-10) { // Its weights are lost in rounding.
		return p, fmt.Errorf("%s is too sharp to compute with; use a normal law or a constant in its place", text)
	}
	if lo, hi := p.span(1e-14); !(lo > -huge && hi < huge) {
		return p, fmt.Errorf("%s reaches beyond %g, too far to compute with; narrow it, or cut it with min= and max=", text, huge)
	}
	return p, nil
}

func number(e *formula.Expr) (float64, error) {
	v, err := formula.Eval(e)
	if err == nil && len(v.Numbers) != 1 {
		err = fmt.Errorf("%s must be one number", e.Source)
	}
	if err != nil {
		return 0, err
	}
	return v.Numbers[0], nil
}

func (p *Parsed) law(e *formula.Expr) (*Law, error) {
	if x, err := number(e); err == nil {
		return NewTable([]float64{x}, nil, nil)
	} else if errors.Is(err, limit.ErrExceeded) {
		return nil, err
	}
	if e.IsOperator() {
		return p.moved(e)
	}
	names := []string{"table"}
	for _, f := range families {
		if names = append(names, f.name()); strings.EqualFold(e.Text, f.name()) {
			l, err := f.call(e)
			if err != nil {
				return nil, fmt.Errorf("in %s: %w; the form is %s", e.Source, err, f)
			}
			return l, nil
		}
	}
	switch {
	case e.Kind == formula.String:
		err := p.readFile(e.Text, nil)
		return p.Law, err
	case e.Text == "c":
		return p.table(&formula.Expr{Args: []formula.Arg{{Value: e}}, Source: e.Source})
	case e.Text == "table":
		return p.table(e)
	}
	return nil, fmt.Errorf("there is no law %q%s; the laws are %s", e.Text, words.Suggest(e.Text, names), strings.Join(names, ", "))
}

// moved applies arithmetic between a law and a number.
func (p *Parsed) moved(e *formula.Expr) (*Law, error) {
	operand, c, lawFirst := e.Args[0].Value, 0.0, false
	var err error
	if len(e.Args) == 2 {
		if c, err = number(e.Args[1].Value); err == nil {
			lawFirst = true
		} else {
			operand = e.Args[1].Value
			c, err = number(e.Args[0].Value)
		}
	}
	scale, shift := 1.0, 0.0
	switch {
	case e.Text == "+":
		shift = c
	case e.Text == "-" && lawFirst:
		shift = -c
	case e.Text == "-":
		scale, shift = -1, c
	case e.Text == "*":
		scale = c
	case e.Text == "/" && lawFirst:
		scale = 1 / c
	default:
		scale = 0
	}
	if err != nil || scale == 0 || math.IsInf(scale+shift, 0) {
		return nil, fmt.Errorf("cannot compute %s; one law can be shifted, and scaled by a number that is not 0, as in 1 + 2*exponential(3)", e.Source)
	}
	l, err := p.law(operand)
	if err != nil {
		return nil, err
	}
	return l.affine(scale, shift), nil
}

// bind matches a call's arguments to names: first those with a name, and then the others
// in order, to the first few.
func bind(call *formula.Expr, names []string, positional int) (map[string]*formula.Expr, error) {
	bound := map[string]*formula.Expr{}
	for _, arg := range call.Args {
		switch {
		case arg.Name == "":
		case !slices.Contains(names, arg.Name):
			return nil, fmt.Errorf("there is no argument %q%s", arg.Name, words.Suggest(arg.Name, names))
		case bound[arg.Name] != nil:
			return nil, fmt.Errorf("%s is given twice", arg.Name)
		default:
			bound[arg.Name] = arg.Value
		}
	}
	for _, arg := range call.Args {
		if arg.Name == "" {
			free := slices.IndexFunc(names[:positional], func(name string) bool { return bound[name] == nil })
			if free < 0 {
				return nil, errors.New("there are too many arguments")
			}
			bound[names[free]] = arg.Value
		}
	}
	return bound, nil
}

// call builds the law. Each continuous one also takes min and max, which cut it.
func (f family) call(e *formula.Expr) (*Law, error) {
	parameters := f.parameters()
	own := len(parameters)
	var names []string
	for _, p := range parameters {
		names = append(names, p.name)
	}
	if !slices.Contains(names, "min") && f.name() != "constant" {
		names, parameters = append(names, "min", "max"), append(parameters, parameter{name: "min", fallback: "-Inf"}, parameter{name: "max", fallback: "Inf"})
	}
	given, err := bind(e, names, own)
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(parameters))
	for i, p := range parameters {
		if given[p.name] != nil {
			values[i], err = number(given[p.name])
		} else if values[i], err = strconv.ParseFloat(p.fallback, 64); err != nil {
			err = fmt.Errorf("%s is missing", p.name)
		}
		switch x := values[i]; {
		case err != nil:
			return nil, err
		case p.positive && !(x >= 1e-100):
			return nil, fmt.Errorf("%s must be above 0", p.name)
		case math.Abs(x) > 1e100 && !(math.IsInf(x, 0) && strings.HasSuffix(p.fallback, "Inf")):
			return nil, fmt.Errorf("%s must be a finite number of ordinary size", p.name)
		case p.name == "max" && x <= values[i-1]:
			return nil, errors.New("max must be above min")
		}
	}
	if f.name() == "powerlaw" && values[0] <= 1 && values[2] == inf {
		return nil, errors.New("an exponent of 1 or less needs a finite max")
	}
	l := f.build(values)
	if len(values) > own {
		if l = l.between(values[own], values[own+1]); l == nil {
			return nil, errors.New("the law has no weight between min and max")
		}
	}
	return l, nil
}

// table reads one that is typed in place, or a file with the columns that the call names.
func (p *Parsed) table(e *formula.Expr) (*Law, error) {
	fail := func(err error) (*Law, error) {
		return nil, fmt.Errorf(`in %s: %w; the forms are table(values, weights), table(in=, out=, weights=) and table("file", values="column")`, e.Source, err)
	}
	names := roleNames[:]
	isFile := len(e.Args) > 0 && e.Args[0].Name == "" && e.Args[0].Value.Kind == formula.String
	positional := 2
	if isFile {
		names, positional = slices.Concat([]string{"file"}, names), 3
	}
	given, err := bind(e, names, positional)
	if err != nil {
		return fail(err)
	}
	if (given["in"] == nil) != (given["out"] == nil) || (given["in"] != nil && given["values"] != nil) {
		return fail(errors.New("give either values, or both in and out"))
	}
	var columns [roles][]float64
	headings := map[role]string{}
	for r, name := range roleNames {
		if given[name] == nil {
			continue
		}
		v, err := formula.Eval(given[name])
		switch {
		case err != nil:
			return fail(err)
		case isFile && len(v.Strings) == 1:
			headings[role(r)] = v.Strings[0]
		case !isFile && v.Numbers != nil:
			columns[r] = v.Numbers
		default:
			return fail(fmt.Errorf("%s must be numbers, as in c(1, 2), or after a file the name of a column", name))
		}
	}
	if isFile {
		err := p.readFile(given["file"].Text, headings)
		return p.Law, err
	}
	return tableOf(columns)
}

func tableOf(columns [roles][]float64) (*Law, error) {
	if columns[inRole] != nil {
		return NewTable(columns[inRole], columns[outRole], columns[weightRole])
	}
	return NewTable(columns[valueRole], nil, columns[weightRole])
}
