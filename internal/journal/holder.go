package journal

// Holder is embedded by a public type. This module's packages can then reach its journal, and its users cannot.
type Holder struct{ j *Journal }

// Hold returns a holder of a journal.
func Hold(j *Journal) Holder { return Holder{j} }

func (h Holder) unwrap() *Journal { return h.j }

// HeldBy returns the journal of a type that embeds a [Holder].
func HeldBy(holder interface{ unwrap() *Journal }) *Journal { return holder.unwrap() }
