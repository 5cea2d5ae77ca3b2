package theory

import (
	"fmt"
	"slices"

	"github.com/gibbsnet/gibbs/internal/fields"
	"github.com/gibbsnet/gibbs/internal/words"
)

// FieldLaw is the distribution of a field θ, or of expected degrees. It never changes.
type FieldLaw struct {
	law   *fields.Law
	text  string
	notes []string
}

// ParseFieldLaw reads a law that is written as in a formula:
//
//	normal(2, 0.5)                    a named law, with R's parameters
//	normal(2, 0.5, min=0.1)           the same, given that it is above 0.1
//	1 + exponential(3)                shifted; *, / and - work too
//	table(c(-1, 2), c(0.3, 0.7))      values and their weights
//	table(in=c(0, 1), out=c(2, 1))    a joint table, for directed networks
//	fields.csv                        a file of values, with optional weights
//	table("nodes.csv", values="k")    a column of a file
//
// The named laws are normal, uniform, exponential, gamma, logistic, laplace, gumbel, cauchy,
// student, lognormal, weibull, beta, powerlaw(exponent, min, max) and constant.
func ParseFieldLaw(text string) (*FieldLaw, error) {
	p, err := fields.Parse(text)
	if err != nil {
		return nil, err
	}
	return &FieldLaw{p.Law, text, p.Notes}, nil
}

// NewFieldLaw returns the law of some values. If the weights are nil, they are equally likely.
func NewFieldLaw(values, weights []float64) (*FieldLaw, error) {
	law, err := fields.NewTable(values, nil, weights)
	if err != nil {
		return nil, err
	}
	return &FieldLaw{law: law, text: fmt.Sprintf("a table of %s", words.Count(len(values), "value"))}, nil
}

// String returns the text that the law was read from, or else the number of its values.
func (l *FieldLaw) String() string { return l.text }

// Notes returns what was guessed in reading any file.
func (l *FieldLaw) Notes() []string { return slices.Clone(l.notes) }
