package gibbs

import (
	"slices"

	"github.com/gibbsnet/gibbs/internal/term"
	"github.com/gibbsnet/gibbs/internal/words"
)

// namesWhere lists the statistics that meet a condition, and says how many do.
func namesWhere(terms term.List, meets func(k int) bool) (string, int) {
	var found []int
	for k := range terms.Len() {
		if meets(k) {
			found = append(found, k)
		}
	}
	return listNames(terms, found), len(found)
}

func listNames(terms term.List, stats []int) string {
	return words.ListOf(len(stats), func(i int) string { return terms.Name(stats[i]) })
}

// findStatistic returns the place of one of the model's, or −1.
func (e *Ensemble) findStatistic(name string) int {
	for k := range e.terms.Len() {
		if e.terms.Name(k) == name {
			return k
		}
	}
	return -1
}

func (e *Ensemble) statisticNames() string {
	names, _ := namesWhere(e.terms, func(int) bool { return true })
	return names
}

// appendNew adds the terms that the list does not have yet.
func appendNew(list, more term.List) term.List {
	for _, t := range more {
		if !hasTerm(list, t) {
			list = list.Append(t)
		}
	}
	return list
}

func hasTerm(list term.List, t term.Placed) bool { return placeOfTerm(list, t) >= 0 }

func placeOfTerm(list term.List, t term.Placed) int {
	return slices.IndexFunc(list, func(other term.Placed) bool { return other.Source == t.Source })
}

// findTerm returns the place of a term among the model's, or −1.
func (e *Ensemble) findTerm(t term.Placed) int { return placeOfTerm(e.terms, t) }

// termsWhere returns the offsets, or the other terms.
func (e *Ensemble) termsWhere(offset bool) term.List {
	return e.terms.Where(func(t term.Placed) bool { return t.Offset == offset })
}

func isOffset(t term.Placed) bool { return t.Offset }

func isPerVertex(t term.Placed) bool {
	_, ok := t.Term.(*term.PerVertex)
	return ok
}
