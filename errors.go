package gibbs

import (
	"errors"

	"github.com/gibbsnet/gibbs/internal/estimate"
	"github.com/gibbsnet/gibbs/internal/limit"
	"github.com/gibbsnet/gibbs/internal/pairs"
)

// The kinds of failure, which [errors.Is] tells apart.
var (
	// ErrImpossible marks targets that no ensemble has.
	ErrImpossible = pairs.ErrImpossible
	// ErrNotConverged marks a fit that ended without meeting its targets, or chains that did not mix.
	ErrNotConverged = errors.New("the fit did not converge")
	// ErrDegenerate marks, beside ErrNotConverged, a model whose networks are far sparser or
	// far denser than its targets, whatever its coefficients.
	ErrDegenerate = estimate.ErrDegenerate
	// ErrLimit marks a file, a formula or a job that is past a limit, also in packages graphio and
	// theory. The message names the environment variable that raises it.
	ErrLimit = limit.ErrExceeded
)

// untrusted is an error that is [ErrNotConverged], in words of its own.
type untrusted struct{ error }

func (u untrusted) Unwrap() []error { return []error{ErrNotConverged, u.error} }
