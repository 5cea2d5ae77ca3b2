package pairs

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/large"
	"github.com/gibbsnet/gibbs/internal/random"
	"github.com/gibbsnet/gibbs/internal/term"
	"github.com/gibbsnet/gibbs/internal/work"
)

// ExpectedCandidates bounds the work of one draw, and its mean number of occupied pairs.
func (e *Ensemble) ExpectedCandidates(run work.Runner) (float64, error) {
	p, err := e.samplingPlan(run)
	if err != nil {
		return 0, err
	}
	return p.expected + float64(len(p.listed)), nil
}

// Draw returns an exact draw in O(n + m), which depends only on the seed and its number.
//
// In each block of the plan, geometric skips pick candidates at the block's upper
// bound, and each is kept with its own probability over that bound.
func (e *Ensemble) Draw(run work.Runner, seed uint64, number int) (*graph.Graph, error) {
	p, err := e.samplingPlan(run)
	if err != nil {
		return nil, err
	}
	all := e.newOutput(int(p.expected+6*math.Sqrt(p.expected)) + len(p.listed))
	tasks := len(p.tasks) + (len(p.listed)+taskSize-1)/taskSize
	used := make(chan *drawer, min(run.Workers(), tasks))
	err = work.Each(run, tasks,
		func() *drawer {
			d, ok := p.drawers.Get().(*drawer)
			if !ok {
				d = &drawer{Ensemble: e, plan: p, tile: e.newTile()}
			}
			used <- d
			return d
		},
		func(d *drawer, task int) {
			if d.deliver(); cap(used) == 1 { // Alone, it can write in place.
				d.part = all.rest()
			}
			d.random = random.New(seed, number, task)
			d.drawTask(task)
		},
		func(d *drawer, _ int) error {
			d.due = all.reserve(d.part)
			return nil
		})
	for range len(used) {
		d := <-used
		if d.deliver(); cap(used) == 1 {
			d.part = part{}
		}
		p.drawers.Put(d)
	}
	return e.Graph.WithEdges(append(all.edges, all.extra.edges...), append(all.counts, all.extra.counts...)), err
}

const gapsAtOnce = 256

// drawer is one thread's state.
type drawer struct {
	*Ensemble
	plan   *plan
	tile   *tile
	loaded [2]int // the classes whose law the tile holds

	random random.Source
	gaps   [gapsAtOnce]float64
	unused []float64              // the end of gaps
	batch  [gapsAtOnce]graph.Edge // a candidate for each gap

	doubtful []graph.Edge // candidates that wait to be settled together, so that their cache misses overlap
	picks    []float64    // the u of each

	part
	due part // where that is to be copied
}

func (d *drawer) deliver() {
	copy(d.due.edges, d.edges)
	copy(d.due.counts, d.counts)
	d.due = part{}
}

func (d *drawer) drawTask(task int) {
	p := d.plan
	d.edges, d.counts, d.unused, d.loaded = d.edges[:0], d.counts[:0], nil, [2]int{-1, -1}
	if d.tile.skipListed = task < len(p.tasks); d.tile.skipListed {
		for i := range p.tasks[task] {
			d.drawBlock(&p.tasks[task][i])
		}
		d.settleDoubtful()
		return
	}
	listed := p.listed[(task-len(p.tasks))*taskSize:]
	for _, pair := range listed[:min(len(listed), taskSize)] {
		d.settle(pair.From, pair.To, d.random.Uniform())
	}
}

// ended stands for the cell after the last of a block.
const ended = math.MaxUint64

// drawBlock puts a block's candidates among the edges, a batch at a time, and takes out those that are in doubt.
func (d *drawer) drawBlock(b *block) {
	sure := min(b.sure, 1)
	if d.twoWay || d.Counts() { // Then an edge is more than a yes.
		sure = 0
	}
	// Each candidate is in doubt with chance 1 − sure, so geometric skips find those too.
	meanRun := 1 / math.Abs(math.Log(sure))
	run := d.run(meanRun)
	for next := uint64(0); next != ended; {
		from := len(d.edges)
		next = d.addCandidates(b, next)
		batch := d.edges[from:]
		for run < len(batch) {
			d.doubtful, d.picks = append(d.doubtful, batch[run]), append(d.picks, (sure+(1-sure)*d.random.Uniform())*b.bound)
			batch[run], batch = batch[len(batch)-1], batch[:len(batch)-1]
			run += d.run(meanRun)
		}
		if d.edges, run = d.edges[:from+len(batch)], run-len(batch); len(d.doubtful) >= 64 {
			d.settleDoubtful()
		}
	}
}

// run returns how many candidates come before the next that is in doubt. It stops at more than any draw has.
func (d *drawer) run(mean float64) int {
	if mean == 0 {
		return 0
	}
	if n := d.random.Exponential() * mean; n < mostExpected*2 {
		return int(n)
	}
	return mostExpected * 2
}

// addCandidates adds some from the next cell of a block on, and returns the cell to go on from.
func (d *drawer) addCandidates(b *block, next uint64) uint64 {
	if len(d.unused) == 0 {
		d.unused = d.gaps[:]
		d.random.Exponentials(d.unused)
	}
	batch, next := b.place(d.batch[:len(d.unused)], d.unused, next)
	d.unused = d.unused[min(len(batch)+1, len(d.unused)):]
	for i := 0; b.transposed && d.ordered() && i < len(batch); i++ {
		batch[i] = graph.Edge{From: batch[i].To, To: batch[i].From}
	}
	if b.diagonal {
		batch = slices.DeleteFunc(batch, func(e graph.Edge) bool { return e.From == e.To || (e.From > e.To && !d.ordered()) })
	}
	from := len(d.edges)
	d.edges = slices.Grow(d.edges, len(batch))
	added := d.edges[from : from+len(batch)]
	if d.plan.line.name(added, batch, d.ordered()); d.plan.isListed != nil {
		added = slices.DeleteFunc(added, func(e graph.Edge) bool { return d.plan.isListed[e] })
	}
	d.edges = d.edges[:from+len(added)]
	return next
}

// place turns exponential gaps into pairs of positions, from the next cell on. It stops at the gap that leaves the block.
func (b *block) place(batch []graph.Edge, gaps []float64, next uint64) ([]graph.Edge, uint64) {
	width := uint64(b.columns.to - b.columns.from)
	size, inverse := width*uint64(b.rows.to-b.rows.from), math.MaxUint64/width
	meanGap, firstRow, firstColumn := b.meanGap, b.rows.from, b.columns.from
	for i, gap := range gaps[:len(batch)] {
		skip := gap * meanGap
		if next += uint64(int64(skip)) + 1; !(skip < 1<<62) || next > size {
			return batch[:i], ended
		}
		// A product is much faster than a division. It gives the row of cell next − 1, or seldom the one before.
		row, _ := bits.Mul64(next, inverse)
		column := next - 1 - row*width
		for ; column >= width; column -= width {
			row++
		}
		batch[i] = graph.Edge{From: firstRow + int32(row), To: firstColumn + int32(column)}
	}
	return batch, next
}

func (d *drawer) settleDoubtful() {
	if d.of != nil {
		large.PrefetchEnds(d.of, d.doubtful)
	}
	for k, e := range d.doubtful {
		d.settle(e.From, e.To, d.picks[k])
	}
	d.doubtful, d.picks = d.doubtful[:0], d.picks[:0]
}

// settle gives a pair the state that u picks; it is empty if u is past all others.
func (d *drawer) settle(i, j int32, u float64) {
	t := d.tile
	if classes := [2]int{d.classOf(i), d.classOf(j)}; classes != d.loaded {
		d.loaded = classes
		t.load(classes[0], classes[1], 1)
		t.evaluate(d.at, false)
	}
	if u >= t.nonEmpty(0) {
		return
	}
	if !d.twoWay {
		d.add(d.canonical(i, j), forward)
		return
	}
	onlyOut, onlyIn := t.state[term.Out][0], t.state[term.In][0]
	if u < onlyOut || u >= onlyOut+onlyIn {
		d.add(graph.Edge{From: i, To: j}, forward)
	}
	if u >= onlyOut {
		d.add(graph.Edge{From: j, To: i}, backward)
	}
}

func (d *drawer) add(e graph.Edge, way int) {
	if d.edges = append(d.edges, e); d.Counts() {
		d.counts = append(d.counts, d.positiveCount(way))
	}
}

func (d *drawer) positiveCount(way int) float64 {
	beta := d.tile.eta[forwardCount+way][0]
	if d.Reference == term.Exponential {
		return max(d.random.Exponential(), 0x1p-54) / -beta
	}
	if d.tile.countMean[way][0] == 1 {
		return 1
	}
	if d.Reference == term.Geometric {
		return 1 + math.Floor(d.random.Exponential()/-beta)
	}
	// The first event of a Poisson process comes at a time that is exponential, cut
	// off at the end; the others are Poisson in what is left.
	rate := math.Exp(beta)
	left := rate + math.Log1p(d.random.Uniform()*math.Expm1(-rate))
	if left < 10 {
		count := 1.0
		for left -= d.random.Exponential(); left > 0; left -= d.random.Exponential() {
			count++
		}
		return count
	}
	return 1 + distuv.Poisson{Lambda: left, Src: &d.random}.Rand()
}
