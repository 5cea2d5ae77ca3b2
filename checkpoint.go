package gibbs

import "github.com/gibbsnet/gibbs/internal/journal"

// Checkpoint is a file in which long calls keep their finished work: draws, points of a sweep, and the
// chains of a fit, a likelihood or a burn-in. Give it in [Options]. After a kill,
// the same calls in the same order go on from there, and give the results of an unbroken run.
// A call with other data, another model or another seed is refused.
type Checkpoint struct{ held }

// held lets the command line reach the journal, and adds nothing to the public API.
type held = journal.Holder

// OpenCheckpoint starts a new file or, with resume, goes on with any that is there. Without
// resume, a file that is there already is an error that is [io/fs.ErrExist].
func OpenCheckpoint(path string, resume bool) (*Checkpoint, error) {
	j, err := journal.Open(path, resume)
	if err != nil {
		return nil, err
	}
	return &Checkpoint{journal.Hold(j)}, nil
}

// Close writes what is waiting. It leaves the file, which the caller may remove once the results are safe.
func (c *Checkpoint) Close() error {
	if j := c.journal(); j != nil {
		return j.Close()
	}
	return nil
}

func (c *Checkpoint) journal() *journal.Journal {
	if c == nil {
		return nil
	}
	return journal.HeldBy(c)
}
