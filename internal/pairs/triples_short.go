package pairs

import (
	"math"
	"slices"

	"github.com/gibbsnet/gibbs/internal/kernel"
	"github.com/gibbsnet/gibbs/internal/linalg"
	"github.com/gibbsnet/gibbs/internal/work"
)

const (
	// fewestToShorten is the number of classes from which the features' rows are worth shortening.
	fewestToShorten = 500
	// leastCosine is how far from orthogonal two shortened rows must be, for their product to keep its digits.
	leastCosine = 1e-3
)

// shortRows has a feature's rows in a basis that its group shares. A law that is smooth in a few
// fields has a rank of some dozens, so that a product of two features costs K² times that, and not K³.
type shortRows struct {
	rank    int
	rows    []float64
	lengths []float64
}

func (t *triples) mayShorten() bool {
	return t.closed && t.count() >= fewestToShorten && len(t.at.directions) == 0
}

// shorten leaves t.short nil if some rank is too high to save work.
func (t *triples) shorten(run work.Runner) error {
	var all []shortRows
	for k := t.count(); len(all) < len(t.features); {
		from, to := t.group(len(all))
		var rows [][]float64
		for _, matrix := range t.matrices[from:to] {
			rows = slices.AppendSeq(rows, slices.Chunk(matrix, k))
		}
		short, err := linalg.Shorten(run, rows, t.size, min(k/5, 400))
		if short == nil || len(short[0]) == 0 {
			return err
		}
		for feature := range slices.Chunk(short, k) {
			own := shortRows{rank: len(feature[0]), rows: slices.Concat(feature...)}
			for _, row := range feature {
				own.lengths = append(own.lengths, math.Sqrt(kernel.Dot(row, row)))
			}
			all = append(all, own)
		}
	}
	t.short = all
	return nil
}

// multiplyShort is multiplyStrip by the short rows. It goes back to the whole ones for a product that is
// small beside their lengths, so that a triple that cannot occur still has the mean 0.
func (w *dyadWorker) multiplyShort() {
	k, rows, width := w.count(), w.stripTo-w.stripFrom, w.count()-w.stripFrom
	for g, right := range w.short {
		from, to := w.group(g)
		strip := w.strip[g]
		for f := from; f < to; f++ {
			left := w.short[f]
			kernel.Products(strip, left.rows[w.stripFrom*left.rank:w.stripTo*left.rank], right.rows[w.stripFrom*left.rank:], left.rank)
			for a := range rows {
				products, least := carve(&strip, width), leastCosine*left.lengths[w.stripFrom+a]
				for b, length := range right.lengths[w.stripFrom:][:len(products)] {
					if math.Abs(products[b]) < least*length {
						products[b] = kernel.Dot(w.left[(f*rows+a)*k:][:k], w.matrices[g][(w.stripFrom+b)*k:])
					}
				}
			}
		}
	}
}
