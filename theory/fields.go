package theory

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gibbsnet/gibbs"
	"github.com/gibbsnet/gibbs/internal/fields"
	"github.com/gibbsnet/gibbs/internal/term"
	"github.com/gibbsnet/gibbs/internal/words"
)

// mostFieldVertices keeps the degree distribution's rounding error under its stated accuracy.
const mostFieldVertices = 1e12

// FieldModel says how the fields of a network are drawn. They have the paper's sign: a
// positive field makes edges rarer. It needs one of Vertex, In with Out, Pair and Degrees.
type FieldModel struct {
	Vertices  int
	Directed  bool
	Reference gibbs.Reference

	// Vertex is the law of each vertex's field. In a directed network that one field acts
	// on its edges both in and out, unless the law is a joint table.
	Vertex *FieldLaw
	// In and Out are the laws of a vertex's two independent fields. They imply Directed.
	In, Out *FieldLaw
	// Pair is the law of each pair's own field.
	Pair *FieldLaw
	// Degrees is a wanted law of expected degrees, from which that of the vertex fields is found.
	Degrees *FieldLaw

	// At are the fields at which to give the expected degree; or with Degrees, the degrees
	// at which to give the field. The default is a short table's rows, or else quantiles.
	At []float64
}

// FieldEnsemble is the ensemble in which the fields are drawn first, and the network given
// them. It never changes, and is safe for concurrent use.
type FieldEnsemble struct {
	model FieldModel
	// ends has the in-field as its own, and the out-field as the other.
	ends    fields.Ends
	inverse *fields.Inverse // only for wanted degrees
	average fields.Pair
}

// NewFieldEnsemble checks a model, finds the fields of any wanted degrees, and averages
// over them. Its cost does not depend on the number of vertices.
//
// Degrees that no fields give are [gibbs.ErrImpossible], and a result that would not be
// accurate is [gibbs.ErrNotConverged].
func NewFieldEnsemble(ctx context.Context, model FieldModel) (*FieldEnsemble, error) {
	if err := model.check(); err != nil {
		return nil, err
	}
	model.At = slices.Clone(model.At)
	e := &FieldEnsemble{model: model, ends: fields.Ends{Reference: term.Reference(model.Reference)}}
	var err error
	switch {
	case model.Degrees != nil:
		if e.inverse, err = fields.Invert(ctx, model.Degrees.law, e.others(), e.ends.Reference); err != nil {
			return nil, markInaccurate(err)
		}
		e.ends.Own, e.ends.Other = e.inverse.Fields, e.inverse.Fields
		if wanted := e.inverse.Wanted; slices.ContainsFunc(model.At, func(k float64) bool { return !e.inverse.Covers(k) }) {
			return nil, fmt.Errorf("with wanted degrees, --at takes degrees that the law has, from %.6g to %.6g", wanted.Lo, wanted.Hi)
		}
	case model.Pair != nil:
		e.ends.Own, e.ends.Other = fields.Constant(0), model.Pair.law
	case model.In != nil:
		e.ends.Own, e.ends.Other, e.model.Directed = model.In.law, model.Out.law, true
	default:
		e.ends.Own, e.ends.Other = model.Vertex.law, cmp.Or(model.Vertex.law.Out, model.Vertex.law)
	}
	if e.ends.Diverges() {
		return nil, fmt.Errorf("geometric counts diverge unless the fields add up to more than 0 on every pair, and their sum goes down to %s; "+
			"shift the law, as in 0.1 + exponential(1), or cut it, as in normal(2, 0.5, min=0.1)", e.lowestPair())
	}
	if err := e.ends.Check(); err != nil {
		return nil, markInaccurate(err)
	}
	if e.average, err = e.ends.Average(ctx); err != nil {
		return nil, markInaccurate(err)
	}
	return e, nil
}

func (m FieldModel) check() error {
	given := slices.DeleteFunc([]*FieldLaw{m.Vertex, m.In, m.Pair, m.Degrees, m.Out}, func(l *FieldLaw) bool { return l == nil })
	if _, err := gibbs.ParseReference(m.Reference.String()); err != nil {
		return err
	}
	switch {
	case m.Reference == gibbs.Exponential:
		return errors.New("distributions of fields are for simple graphs and counts; use the reference bernoulli, geometric or poisson")
	case (m.In == nil) != (m.Out == nil) || len(given) == 0 || (len(given) > 1 && (m.In == nil || len(given) > 2)):
		return errors.New("a model of fields needs exactly one of Vertex, In with Out, Pair and Degrees")
	case m.Vertices < 2 || float64(m.Vertices) > mostFieldVertices:
		return fmt.Errorf("there must be from 2 to %s vertices, not %s", words.Grouped(mostFieldVertices), words.Grouped(float64(m.Vertices)))
	case slices.ContainsFunc(m.At, func(x float64) bool { return !(math.Abs(x) < 1e100) }):
		return errors.New("--at takes finite numbers of ordinary size")
	}
	for _, l := range given {
		if l.law == nil {
			return errors.New("a law is empty; make it with ParseFieldLaw or NewFieldLaw")
		}
		if l.law.Out != nil && (m.Vertex == nil || !m.Directed) {
			return fmt.Errorf("%s is a joint table of in- and out-fields; give it as the law of the vertex fields, with --directed", l)
		}
	}
	return nil
}

// inaccurate is an error that is [gibbs.ErrNotConverged], in words of its own.
type inaccurate struct{ error }

func (i inaccurate) Unwrap() []error { return []error{gibbs.ErrNotConverged, i.error} }

func markInaccurate(err error) error {
	if errors.Is(err, fields.ErrInaccurate) {
		return inaccurate{err}
	}
	return err
}

func (e *FieldEnsemble) others() float64 { return float64(e.model.Vertices - 1) }

func (e *FieldEnsemble) pairs() float64 {
	ordered := float64(e.model.Vertices) * e.others()
	if e.model.Directed {
		return ordered
	}
	return ordered / 2
}

// lowestPair describes the least that the fields on a pair add up to.
func (e *FieldEnsemble) lowestPair() string {
	return fmt.Sprintf("%.6g", e.ends.Own.Lo+e.ends.Other.Lo+0) // Adding 0 turns −0 into 0.
}
