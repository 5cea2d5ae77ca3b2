// Package formula parses ergm's formula syntax, which is a part of R's. It knows
// nothing of what the terms mean.
package formula

import (
	"strconv"
	"strings"
)

// Kind is the kind of an expression.
type Kind int

// An operator is a Call of its sign: a:b is a call of ":" with two arguments.
const (
	Number Kind = iota
	String
	Name
	Call
)

// Expr is a node of the syntax tree.
type Expr struct {
	Kind   Kind
	Text   string // the string, the name, or the function called
	Number float64
	Args   []Arg
	Source string // as it was typed
	Column int    // from 1

	height int // the most calls on a path down from here
}

// Arg is an argument of a call. Its name is empty where it is given by position.
type Arg struct {
	Name  string
	Value *Expr
}

// Is reports whether e calls a function or an operator with so many arguments.
func (e *Expr) Is(function string, args int) bool {
	return e.Kind == Call && e.Text == function && len(e.Args) == args
}

// IsOperator reports whether e applies a sign, and not a function.
func (e *Expr) IsOperator() bool { return e.Kind == Call && (precedence[e.Text] > 0 || e.Text == "!") }

// Label writes an expression as ergm does in a coefficient's name: with no spaces,
// and with numbers and quotes in R's spelling.
func Label(e *Expr) string {
	var label strings.Builder
	p := &parser{text: e.Source}
	for p.advance(); p.token != ""; {
		switch {
		case p.kind == String:
			label.WriteString(strconv.Quote(p.operand().Text))
		case p.kind == Number && !strings.HasSuffix(p.token, "L"):
			label.WriteString(shortest(p.operand().Number))
		default:
			label.WriteString(p.token)
			p.advance()
		}
	}
	return strings.ReplaceAll(label.String(), " ", "")
}

// Sum joins the terms of a text again, for a value that is not a model.
func Sum(terms []*Expr, text string) (*Expr, error) {
	sum := terms[0]
	for _, term := range terms[1:] {
		sum = &Expr{Kind: Call, Text: "+", Args: []Arg{{Value: sum}, {Value: term}}, Source: text, height: 1 + max(sum.height, term.height)}
	}
	return sum, checkDepth(sum.height)
}
