package gibbs

import (
	"fmt"
	"slices"
	"strings"
)

// Reference says how many edges a pair can hold, and the weight h of each count.
type Reference int

// The references, with the physicists' names for them.
const (
	Bernoulli Reference = iota // Fermi: no edge or one
	Geometric                  // Bose: any count, with h = 1
	Poisson                    // classical: any count w, with h = 1/w!
	// Exponential weights are real numbers. The terms on occupied pairs, such as degrees, are a model of
	// their own, and the others give the weights their greatest entropy given the edges. With no term
	// of the first kind, every pair has a weight.
	Exponential
)

// The values above are those of term.Reference, to which they are converted.

var referenceNames = [][]string{{"bernoulli", "fermi"}, {"geometric", "bose"}, {"poisson", "classical"}, {"exponential"}}

// String returns "bernoulli", "geometric", "poisson" or "exponential".
func (r Reference) String() string {
	if r < 0 || int(r) >= len(referenceNames) {
		return fmt.Sprintf("Reference(%d)", int(r))
	}
	return referenceNames[r][0]
}

// ParseReference accepts the names that String gives, and fermi, bose and classical.
func ParseReference(name string) (Reference, error) {
	for r, names := range referenceNames {
		if slices.Contains(names, strings.ToLower(name)) {
			return Reference(r), nil
		}
	}
	return 0, fmt.Errorf("there is no reference %q; use bernoulli, geometric, poisson or exponential", name)
}
