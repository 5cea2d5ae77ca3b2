package formula

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/gibbsnet/gibbs/internal/limit"
	"github.com/gibbsnet/gibbs/internal/source"
)

// Parse splits a formula into its terms. A left side, as in "net ~ edges", is
// allowed and dropped.
func Parse(text string) (terms []*Expr, err error) {
	if strings.TrimSpace(text) == "" {
		return nil, errors.New("the formula is empty; give terms joined by +, such as 'edges + mutual'")
	}
	if err := limit.Formula.Check(float64(len(text)), "the formula is %s long"); err != nil {
		return nil, err
	}
	p := &parser{text: norm.NFC.String(text), deepest: limit.Depth.Value()}
	p.advance()
	e := p.expression(0)
	if p.token != "" {
		p.fail("expected + between terms")
	}
	if p.err != nil {
		return nil, p.err
	}
	if e.Is("~", 1) || e.Is("~", 2) {
		e = e.Args[len(e.Args)-1].Value
	}
	terms = summands(e)
	for _, term := range terms {
		if err := checkDepth(term.height); err != nil {
			return nil, err
		}
	}
	return terms, nil
}

func checkDepth(depth int) error {
	return limit.Depth.Check(float64(depth), "the formula's brackets and operators nest %s deep")
}

// summands does not recurse, since a sum of terms may be longer than [limit.Depth].
func summands(e *Expr) (terms []*Expr) {
	for pending := []*Expr{e}; len(pending) > 0; {
		if e, pending = pending[len(pending)-1], pending[:len(pending)-1]; e.Is("+", 2) {
			pending = append(pending, e.Args[0].Value, e.Args[1].Value)
		} else {
			terms = append(terms, e)
		}
	}
	slices.Reverse(terms)
	return terms
}

var (
	precedence = map[string]int{
		"~": 1, "|": 2, "&": 3, "==": 5, "!=": 5, "<": 5, ">": 5, "<=": 5, ">=": 5,
		"+": 6, "-": 6, "*": 7, "/": 7, "%%": 8, "%/%": 8, "%in%": 8, ":": 9, "^": 11,
	}
	unaryPrecedence = map[string]int{"~": 1, "!": 4, "+": 10, "-": 10}
	// Word processors turn quotes into curly ones, so those count as quotes too.
	tokenPattern = regexp.MustCompile(`^(?s)(?:(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?L?)` +
		`|(?P<string>"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|“[^”]*”|‘[^’]*’)` +
		`|(?P<name>[\pL.][\pL\pN._]*|` + "`[^`]+`" + `)|[=!<>]=|%(?:/|in)?%|.)`)
	unescape = strings.NewReplacer(`\\`, `\`, `\"`, `"`, `\'`, `'`)
)

type parser struct {
	text            string
	token           string // empty at the end
	kind            Kind   // Call stands for any sign
	start, previous int    // where this token starts, and the one before it ended
	runesBefore     int    // this token
	depth           int
	deepest         float64
	err             error
}

func (p *parser) advance() {
	p.previous = p.start + len(p.token)
	rest := strings.TrimLeft(p.text[p.previous:], " \t\r\n\u00a0")
	p.runesBefore += utf8.RuneCountInString(p.text[p.start : len(p.text)-len(rest)])
	p.start, p.token, p.kind = len(p.text)-len(rest), "", Call
	if match := tokenPattern.FindStringSubmatch(rest); match != nil && p.err == nil {
		p.token = match[0]
		for kind, group := range match[1:] {
			if group != "" {
				p.kind = Kind(kind)
			}
		}
	}
}

func (p *parser) fail(expectation string) {
	if p.err != nil {
		return
	}
	found := strconv.Quote(p.token)
	switch p.token {
	case "":
		found = "the end"
	case `"`, "'":
		found = "a quote that is never closed"
	}
	p.err = fmt.Errorf("in the formula %s, column %d: %s, but found %s", source.Excerpt(p.text), p.runesBefore+1, expectation, source.Excerpt(found))
	p.token, p.kind = "", Call
}

// expression parses operators that bind tighter than least.
func (p *parser) expression(least int) *Expr {
	if p.depth++; float64(p.depth) > p.deepest && p.err == nil {
		p.err, p.token, p.kind = checkDepth(p.depth), "", Call
	}
	start, column := p.start, p.runesBefore+1
	e := p.operand()
	for {
		e.Source, e.Column = p.text[start:max(start, p.previous)], column
		for _, arg := range e.Args {
			e.height = max(e.height, 1+arg.Value.height)
		}
		sign, binding := p.token, precedence[p.token]
		if binding <= least {
			p.depth--
			return e
		}
		if p.advance(); sign == "^" {
			binding--
		}
		e = &Expr{Kind: Call, Text: sign, Args: []Arg{{Value: e}, {Value: p.expression(binding)}}}
	}
}

func (p *parser) operand() *Expr {
	token, e := p.token, &Expr{Kind: p.kind}
	switch {
	case e.Kind == Number:
		if e.Number, _ = strconv.ParseFloat(strings.TrimSuffix(token, "L"), 64); math.IsInf(e.Number, 0) {
			p.fail("expected a smaller number")
		}
		p.advance()
	case e.Kind == String:
		_, quote := utf8.DecodeRuneInString(token)
		e.Text = unescape.Replace(token[quote : len(token)-quote])
		p.advance()
	case e.Kind == Name:
		e.Text = strings.Trim(token, "`")
		if p.advance(); p.token == "(" {
			e.Kind, e.Args = Call, p.arguments()
		}
	case token == "(":
		p.advance()
		e = p.expression(0)
		p.expect(")", "expected )")
	case token == "+":
		p.advance()
		e = p.expression(unaryPrecedence[token])
	case unaryPrecedence[token] > 0:
		p.advance()
		e.Text, e.Args = token, []Arg{{Value: p.expression(unaryPrecedence[token])}}
	default:
		p.fail("expected a term or a value")
	}
	return e
}

func (p *parser) arguments() (args []Arg) {
	for p.advance(); p.token != ")" && p.err == nil; {
		if len(args) > 0 {
			p.expect(",", "expected , or )")
		}
		arg := Arg{Value: p.expression(0)}
		if p.token == "=" && arg.Value.Kind == Name {
			p.advance()
			arg = Arg{arg.Value.Text, p.expression(0)}
		}
		args = append(args, arg)
	}
	p.advance()
	return args
}

func (p *parser) expect(token, expectation string) {
	if p.token != token {
		p.fail(expectation)
	}
	p.advance()
}
