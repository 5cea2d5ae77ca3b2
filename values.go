package gibbs

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/gibbsnet/gibbs/internal/term"
	"github.com/gibbsnet/gibbs/internal/words"
)

// Values gives numbers to statistics, either in the order of the formula or by their names.
type Values struct {
	InOrder []float64
	ByName  map[string]float64
}

func (v Values) given() bool { return len(v.InOrder) > 0 || len(v.ByName) > 0 }

// complete returns a vector over the statistics, with what the vertex table and the
// values give, and NaN for the rest. It may be v.InOrder itself. The flag is for messages.
func (v Values) complete(terms term.List, flag string) ([]float64, error) {
	if len(v.ByName) > 0 && len(v.InOrder) > 0 {
		return nil, fmt.Errorf("%s has values both in order and by name; use one way", flag)
	}
	if len(v.InOrder) == terms.Len() && !terms.HasColumnTargets() {
		return v.InOrder, nil
	}
	vector := terms.ColumnTargets()
	if len(v.ByName) > 0 {
		return vector, v.placeByName(vector, terms, flag)
	}
	open := 0
	for k, x := range vector {
		if math.IsNaN(x) {
			if open < len(v.InOrder) {
				vector[k] = v.InOrder[open]
			}
			open++
		}
	}
	if v.given() && open != len(v.InOrder) {
		return nil, fmt.Errorf("%s has %s, but the formula needs %d (its statistics are %s); give one for each, in order or as name=value",
			flag, words.Count(len(v.InOrder), "value"), open, words.ListOf(terms.Len(), terms.Name))
	}
	return vector, nil
}

func (v Values) placeByName(into []float64, terms term.List, flag string) error {
	names, unused := make([]string, len(into)), maps.Clone(v.ByName)
	for k := range into {
		names[k] = terms.Name(k)
		if x, ok := v.ByName[names[k]]; ok {
			if math.IsNaN(x) {
				return fmt.Errorf("%s gives NaN for %s; give a number", flag, names[k])
			} else if !math.IsNaN(into[k]) {
				return fmt.Errorf("%s gives %s, which the vertex table gives too; keep one", flag, names[k])
			}
			into[k] = x
			delete(unused, names[k])
		}
	}
	if len(unused) > 0 {
		name := slices.Min(slices.Collect(maps.Keys(unused)))
		return fmt.Errorf("%s names %q%s, but the statistics are %s", flag, name, words.Suggest(name, names), words.List(names))
	}
	return nil
}
