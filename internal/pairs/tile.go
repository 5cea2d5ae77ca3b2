package pairs

import (
	"slices"

	"github.com/gibbsnet/gibbs/internal/kernel"
	"github.com/gibbsnet/gibbs/internal/limit"
	"github.com/gibbsnet/gibbs/internal/term"
	"github.com/gibbsnet/gibbs/internal/work"
)

// tileLength keeps a tile's vectors in the first-level cache, and off the same
// cache sets, as a power of two would not.
const tileLength = 488

type (
	laneVectors [laneCount][]float64
	laneMatrix  [laneCount]laneVectors // symmetric: [l][m] is the same vector as [m][l]
)

// tile is one class, the row, against the n classes from a first column. Its
// vectors are longer than n; the slice given first to a kernel sets the length.
type tile struct {
	*design
	row, from, n int
	lastRow      int // where this part of the sweep ends

	weight []float64 // the number of pairs of vertices
	void   int       // the place, if any, at which a class of one vertex meets itself
	values [][]float64
	stats  [][]int32 // by use; nil for a term with one statistic

	// skipListed makes covariates that list pairs read as 0.
	skipListed bool

	law
	score    laneVectors // X times some other vector than the coefficients
	weighted laneMatrix  // covariances times weight
	inCache  laneMatrix  // the same, as views of a cache
	product  []float64
}

func newVector() []float64 { return make([]float64, tileLength) }

// newVectors makes some that are written together. Made one by one, each would be given a
// whole page, and they would all compete for the same cache sets.
func newVectors(n int) [][]float64 {
	return slices.Collect(slices.Chunk(make([]float64, n*tileLength), tileLength))
}

func (d *design) newLaneVectors() (vectors laneVectors) {
	for i, vector := range newVectors(len(d.inLaw)) {
		vectors[d.inLaw[i]] = vector
	}
	return vectors
}

func (d *design) newLaneMatrix() (matrix laneMatrix) {
	vectors := newVectors(len(d.inLaw) * (len(d.inLaw) + 1) / 2)
	for i, l := range d.inLaw {
		for _, m := range d.inLaw[:i+1] {
			matrix[l][m], vectors = vectors[0], vectors[1:]
			matrix[m][l] = matrix[l][m]
		}
	}
	return matrix
}

func (d *design) newTile() *tile {
	t := &tile{design: d, weight: newVector(), product: newVector(), law: d.newLaw(), score: d.newLaneVectors(), weighted: d.newLaneMatrix()}
	for _, u := range d.uses {
		var stats []int32
		if u.n > 1 {
			stats = make([]int32, tileLength)
		}
		t.values, t.stats = append(t.values, newVector()), append(t.stats, stats)
	}
	return t
}

// load moves the tile, and computes its covariates.
func (t *tile) load(row, from, n int) {
	t.row, t.from, t.n, t.void = row, from, n, -1
	if row >= from && row < from+n && t.size[row] == 1 {
		t.void = row - from
	}
	for i, u := range t.uses {
		values, own, others := t.values[i][:n], u.keys[row], u.keys[from:from+n]
		if shape, ok := u.shape.(term.RowShape); ok {
			shape.Row(values, own, others, u.incoming)
			continue
		}
		if _, ok := u.shape.(*term.Listed); ok && t.skipListed {
			clear(values)
			continue
		}
		for k, other := range others {
			tail, head := own, other
			if u.incoming {
				tail, head = other, own
			}
			stat, value := u.shape.At(tail, head)
			if values[k] = value; t.stats[i] != nil {
				t.stats[i][k] = int32(stat)
			}
		}
	}
}

// weigh fills in the weights, and returns them.
func (t *tile) weigh() []float64 {
	weight, own := t.weight[:t.n], t.size[t.row]
	kernel.Affine(weight, t.size[t.from:], own, 0)
	if at := t.row - t.from; at >= 0 && at < t.n {
		if weight[at] = own * (own - 1); !t.ordered() {
			weight[at] /= 2
		}
	}
	return weight
}

// apply sets out to X·params.
func (t *tile) apply(params []float64, out *laneVectors) {
	for _, l := range t.inLaw {
		lane, dst := &t.lanes[l], out[l][:t.n]
		var own float64
		for _, c := range lane.atRow {
			own += params[t.column(c)+t.row]
		}
		if len(lane.atColumn) == 0 {
			kernel.Fill(dst, own)
		}
		for i, c := range lane.atColumn {
			if others := params[t.column(c)+t.from:]; i == 0 {
				kernel.Affine(dst, others, 1, own)
			} else {
				kernel.AddScaled(dst, others, 1)
			}
		}
		for _, i := range lane.uses {
			coef, values := params[t.uses[i].base:], t.values[i]
			if t.stats[i] == nil {
				kernel.AddScaled(dst, values, coef[0])
				continue
			}
			for k, stat := range t.stats[i][:t.n] {
				dst[k] += coef[stat] * values[k]
			}
		}
	}
}

// collect adds Xᵀ(x∘y) to sums, for a vector x∘y on one lane.
func (t *tile) collect(sums []float64, l int, x, y []float64) {
	lane := &t.lanes[l]
	var total float64
	for _, c := range lane.atColumn {
		total = kernel.AddMul(sums[t.column(c)+t.from:][:t.n], x, y)
	}
	if len(lane.atColumn) == 0 && len(lane.atRow) > 0 {
		total = kernel.Dot(x[:t.n], y)
	}
	for _, c := range lane.atRow {
		sums[t.column(c)+t.row] += total
	}
	if len(lane.uses) > 0 {
		kernel.Mul(t.product[:t.n], x, y)
		t.collectUses(sums[t.fields:], l, t.product[:t.n])
	}
}

// collectUses adds the globals' part of Xᵀx to sums.
func (t *tile) collectUses(sums []float64, l int, x []float64) {
	for _, i := range t.lanes[l].uses {
		own, values := sums[t.uses[i].base-t.fields:], t.values[i]
		if t.stats[i] == nil {
			own[0] += kernel.Dot(x, values)
			continue
		}
		for k, stat := range t.stats[i][:len(x)] {
			own[stat] += x[k] * values[k]
		}
	}
}

// sweep visits every tile, in parallel, and returns the total of a vector of sums.
// Each thread calls start once, and what that returns for each of its tiles.
func (d *design) sweep(run work.Runner, size int, start func(*tile) func(sums []float64)) ([]float64, error) {
	type worker struct {
		*tile
		visit func([]float64)
		sums  []float64
	}
	parts := len(d.chunks) - 1
	if err := checkStored(float64(size) * float64(1+min(run.Workers(), parts-1))); err != nil {
		return nil, err
	}
	total := make([]float64, size)
	used := make(chan *tile, min(run.Workers(), parts))
	err := work.Each(run, parts,
		func() worker {
			t, ok := d.tiles.Get().(*tile)
			if !ok {
				t = d.newTile()
			}
			used <- t
			t.marginal = false
			if parts == 1 {
				return worker{t, start(t), total}
			}
			return worker{t, start(t), make([]float64, size)}
		},
		func(w worker, part int) {
			w.lastRow = d.chunks[part+1]
			for row := d.chunks[part]; row < w.lastRow && run.Context.Err() == nil; row++ {
				for from := d.firstColumn(row); from < d.count(); from += tileLength {
					w.load(row, from, min(tileLength, d.count()-from))
					w.visit(w.sums)
				}
			}
		},
		func(w worker, _ int) error {
			if parts > 1 {
				kernel.AddScaled(total, w.sums, 1)
				clear(w.sums)
			}
			return nil
		})
	for range len(used) {
		d.tiles.Put(<-used)
	}
	return total, err
}

// checkStored refuses to store so many numbers, if they would not fit in memory.
func checkStored(numbers float64) error {
	return limit.Job(8*numbers, "the sums over classes of vertices", "use fewer levels, attributes or threads")
}

// carve cuts n numbers off the front of a slice.
func carve(from *[]float64, n int) []float64 {
	part := (*from)[:n:n]
	*from = (*from)[n:]
	return part
}
