package pairs

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gibbsnet/gibbs/graph"
)

// The product that stands for a division falls short only in vast blocks, and at the first cells of a row.
func TestPlacesAreThoseOfADivision(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		rows, width := 1+r.Int32N(math.MaxInt32>>r.IntN(31)), 1+r.Int32N(math.MaxInt32>>r.IntN(31))
		b := block{rows: span{0, rows}, columns: span{0, width}, meanGap: 1}
		size := uint64(rows) * uint64(width)
		from := uint64(r.Int32N(rows))*uint64(width) + uint64(width-1)
		got, next := b.place(make([]graph.Edge, 4), []float64{0.5, 0, 0.9, 1.5}, from)
		cells := []uint64{from, from + 1, from + 2, from + 4}
		for len(cells) > 0 && cells[len(cells)-1] >= size {
			cells = cells[:len(cells)-1]
		}
		if len(got) != len(cells) || (next == ended) != (len(cells) < 4) {
			t.Fatalf("%d by %d from %d: got %v, and then %d", rows, width, from, got, next)
		}
		for k, cell := range cells {
			if want := (graph.Edge{From: int32(cell / uint64(width)), To: int32(cell % uint64(width))}); got[k] != want {
				t.Fatalf("%d by %d: cell %d is at %v, not %v", rows, width, cell, got[k], want)
			}
		}
	}
}
