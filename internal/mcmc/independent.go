package mcmc

import (
	"math"
	"slices"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/large"
	"github.com/gibbsnet/gibbs/internal/pairs"
	"github.com/gibbsnet/gibbs/internal/random"
	"github.com/gibbsnet/gibbs/internal/term"
	"github.com/gibbsnet/gibbs/internal/toggle"
)

// mostClasses keeps the table over pairs of classes in the second-level cache.
const mostClasses = 128

// independent is the linear part of a law, laid out to give two things in constant
// time: a pair's log-odds, and new edges in about the proportions that it has them.
type independent struct {
	*toggle.Law
	soft     []float64 // the faces that are behind a [wall], and not in the law; may be nil
	vertices []vertex
	classes  int
	// cells is by pair of classes. With too many blocks for that, it has one cell,
	// and the classes are the blocks.
	cells  []cell
	stride int32
	loose  []toggle.Use // the covariates that are in neither vertices nor cells
	mutual bool
	// ifMutual is by vertex what it adds to an edge that is returned, or nil.
	ifMutual []float64

	// byClass says that the cell is all there is to a pair.
	byClass bool
	// kinds lists what an edge can add to the linear statistics. If its cell does not settle that, or
	// a taper needs them at every step, listsLinear is set.
	kinds       [][]toggle.Entry
	listsLinear bool
	// A scan that picks an edge closes a 2-path from it, or returns it, with these chances.
	wedge, reply float64

	meetings [][2]int32 // the pairs of classes that can have an edge
	byWeight urn        // of meetings
	members  [2][]urn   // of the tails, and the heads, in each class
	levels
	edges float64 // about how many these terms give
}

type vertex struct {
	field, weight [2]float64 // as a tail, and as a head
	class         int32
}

type cell struct {
	odds   [2]float64 // without and with the opposite edge
	chance float64    // that a birth is one given pair of vertices of weight 1
	kinds  [2]int32
}

func newIndependent(law *toggle.Law) *independent {
	d := &independent{Law: law, vertices: make([]vertex, law.Vertices.Len())}
	tabled, first := d.classify()
	constant := law.Shift + d.foldFields()
	d.cells = make([]cell, max(1, d.stride*d.stride))
	for at := range d.cells {
		i, j := first[at/d.classes], first[at%d.classes]
		d.cells[at].odds = [2]float64{constant, constant}
		for _, u := range tabled {
			d.cells[at].odds[0] += d.covariate(&u, i, j, false)
			d.cells[at].odds[1] += d.covariate(&u, i, j, true)
		}
	}
	d.weigh(first)
	d.findLevels()
	d.findKinds(first)
	if law.Reach() > 1 {
		d.wedge = 1
	}
	if law.Vertices.Kind() == graph.Directed && (d.mutual || d.wedge > 0) {
		d.reply = 1 - d.wedge*(1-replyShare)
		d.wedge = 1 - d.reply
	}
	return d
}

func (d *independent) findKinds(first []int32) {
	keyed := slices.ContainsFunc(d.Uses, func(u toggle.Use) bool { return isAdditive(u) && u.Keys != nil })
	settled := !keyed && d.Fields == nil && d.loose == nil && d.stride > 0
	d.byClass = settled && d.Constraint.Blocks == nil
	d.listsLinear = !settled || (d.Strength != nil && slices.Max(append([]float64{0}, d.Strength[d.Dependent:]...)) > 0)
	var index toggle.Index
	var entries []toggle.Entry
	for at := range d.cells {
		for returned := range d.cells[at].kinds {
			if settled {
				entries = d.Linear(entries[:0], first[at/d.classes], first[at%d.classes], returned == 1, 1)
			}
			if d.cells[at].kinds[returned] = int32(index.Number(entries)); int(d.cells[at].kinds[returned]) == len(d.kinds) {
				d.kinds = append(d.kinds, slices.Clone(entries))
			}
		}
	}
}

func isAdditive(u toggle.Use) bool {
	_, affine := u.Shape.(term.Affine)
	return affine && !u.Mutual
}

func (d *independent) classOf(v int32) int32 { return d.vertices[v].class }

func (d *independent) covariate(u *toggle.Use, i, j int32, returned bool) float64 {
	if u.Mutual && !returned {
		return 0
	}
	stat, value := u.At(u.Key(i), u.Key(j))
	return value * d.Coef[u.First+stat]
}

// classify splits the vertices by as many covariates as a table can take, and returns
// those covariates and a vertex of each class.
func (d *independent) classify() (tabled []toggle.Use, first []int32) {
	var keys [][]float64
	if d.Constraint.Blocks != nil {
		keys = append(keys, d.Constraint.Blocks)
	}
	class, first := pairs.Partition(d.Vertices, keys)
	fits := len(first) <= mostClasses
	for _, u := range d.Uses {
		d.mutual = d.mutual || u.Mutual
		if isAdditive(u) {
			continue
		}
		if u.Keys == nil {
			tabled = append(tabled, u)
		} else if finer, firsts := pairs.Partition(d.Vertices, append(keys, u.Keys)); len(firsts) <= mostClasses {
			tabled, keys, class, first = append(tabled, u), append(keys, u.Keys), finer, firsts
		} else {
			d.loose = append(d.loose, u)
		}
	}
	for v, c := range class {
		d.vertices[v].class = c
	}
	if d.classes = len(first); fits {
		d.stride = int32(d.classes)
	}
	return tabled, first
}

// foldFields gives each vertex all that it adds on its own, less the mean, which it returns.
func (d *independent) foldFields() (constant float64) {
	for _, u := range d.Uses {
		if shape, ok := u.Shape.(term.Affine); ok && !u.Mutual {
			constant += d.Coef[u.First] * shape.Constant
			for v, key := range u.Keys {
				d.vertices[v].field[0] += d.Coef[u.First] * shape.Tail * key
				d.vertices[v].field[1] += d.Coef[u.First] * shape.Head * key
			}
		}
	}
	for _, f := range d.Fields {
		if f.Mutual && d.ifMutual == nil {
			d.mutual, d.ifMutual = true, make([]float64, len(f.Param))
		}
		for v, p := range f.Param {
			if f.Mutual {
				d.ifMutual[v] += d.Coef[p]
				continue
			}
			for end, counts := range [2]bool{f.Tail, f.Head} {
				if counts && p >= 0 {
					d.vertices[v].field[end] += d.Coef[p]
				}
			}
		}
	}
	for end := range 2 {
		var mean float64
		for _, v := range d.vertices {
			mean += v.field[end] / float64(len(d.vertices))
		}
		for v := range d.vertices {
			own := &d.vertices[v]
			own.field[end] -= mean
			own.weight[end] = math.Exp(max(-3, min(own.field[end], 4)))
		}
		constant += mean
	}
	return constant
}

// weigh sets up the births. No pair's chance is far below the mean, since the
// dependent terms may favour what the linear ones do not.
func (d *independent) weigh(first []int32) {
	lists, mass := make([][]int32, d.classes), [2][]float64{}
	for v, own := range d.vertices {
		lists[own.class] = append(lists[own.class], int32(v))
	}
	for end := range 2 {
		for _, list := range lists {
			u, total := newUrn(list, func(v int32) float64 { return d.vertices[v].weight[end] })
			d.members[end], mass[end] = append(d.members[end], u), append(mass[end], total)
		}
	}
	d.findMeetings(first)
	var meanChance, all float64
	numbers := make([]int32, len(d.meetings))
	for k, m := range d.meetings {
		c, size := d.cell(m[0], m[1]), mass[0][m[0]]*mass[1][m[1]]
		c.chance, numbers[k] = toggle.Logistic(max(c.odds[0], -200)), int32(k)
		meanChance, all = meanChance+size*c.chance, all+size
	}
	for at := range d.cells {
		d.cells[at].chance += 0.05 * meanChance / all
	}
	var total float64
	d.byWeight, total = newUrn(numbers, func(k int32) float64 {
		m := d.meetings[k]
		return d.cell(m[0], m[1]).chance * mass[0][m[0]] * mass[1][m[1]]
	})
	if d.Vertices.Kind() == graph.Undirected {
		total, meanChance = total/2, meanChance/2 // A pair comes in either order.
	}
	d.edges = meanChance
	for at := range d.cells {
		d.cells[at].chance /= total
	}
}

func (d *independent) findMeetings(first []int32) {
	inBlock, block := map[float64][]int32{}, make([]float64, len(first))
	for class, v := range first {
		if d.Constraint.Blocks != nil {
			block[class] = d.Constraint.Blocks[v]
		}
		inBlock[block[class]] = append(inBlock[block[class]], int32(class))
	}
	for a, i := range first {
		for _, b := range inBlock[block[a]] {
			if d.Vertices.Kind() != graph.Bipartite || d.IsPair(i, first[b]) {
				d.meetings = append(d.meetings, [2]int32{int32(a), b})
			}
		}
	}
	if d.meetings == nil { // Every birth is then a loop, and is refused.
		d.meetings = [][2]int32{{0, 0}}
	}
	d.meetings = slices.Clip(d.meetings)
}

func (d *independent) cell(a, b int32) *cell {
	if d.stride == 0 {
		return &d.cells[0]
	}
	return &d.cells[a*d.stride+b]
}

// logOdds returns what the linear terms give an edge.
func (d *independent) logOdds(i, j int32, returned bool) float64 {
	tail, head := &d.vertices[i], &d.vertices[j]
	c := d.cell(tail.class, head.class)
	odds := c.odds[0]
	if returned {
		if odds = c.odds[1]; d.ifMutual != nil {
			odds += d.ifMutual[i] + d.ifMutual[j]
		}
	}
	for k := range d.loose {
		odds += d.covariate(&d.loose[k], i, j, returned)
	}
	return odds + tail.field[0] + head.field[1]
}

// birth draws two vertices, which may be equal or already joined.
func (d *independent) birth(s *random.Source) (i, j int32) {
	if d.levelShare > 0 && s.Uniform() < d.levelShare {
		return d.birthInLevel(s)
	}
	tail, head := d.birthByClass(s)
	return *tail, *head
}

func (d *independent) birthByClass(s *random.Source) (tail, head *int32) {
	m := &d.meetings[0]
	if len(d.meetings) > 1 {
		m = &d.meetings[*d.byWeight.draw(s)]
	}
	return d.members[0][m[0]].draw(s), d.members[1][m[1]].draw(s)
}

// birthChance returns the probability that birth gives a pair.
func (d *independent) birthChance(i, j int32) float64 {
	tail, head := &d.vertices[i], &d.vertices[j]
	chance := d.cell(tail.class, head.class).chance * tail.weight[0] * head.weight[1]
	if d.levelShare > 0 {
		chance += d.levelShare * (d.chanceInLevel(i, j) - chance)
	}
	return chance
}

// births draws a batch. Where it can, it first picks all the places in the lists of vertices, and then reads them together.
func (d *independent) births(s *random.Source, edges *[batch]graph.Edge) {
	var places [batch][2]*int32
	for k := range edges {
		if d.levelShare > 0 && s.Uniform() < d.levelShare {
			edges[k].From, edges[k].To = d.birthInLevel(s)
			places[k] = [2]*int32{&edges[k].From, &edges[k].To}
		} else {
			places[k][0], places[k][1] = d.birthByClass(s)
		}
	}
	for k := range places {
		edges[k].From, edges[k].To = *places[k][0], *places[k][1]
	}
}

// prefetch brings into the cache what the odds of some vertices' pairs need.
func (d *independent) prefetch(vertices []int32) {
	if large.Prefetch(d.vertices, vertices); d.levelShare > 0 {
		large.Prefetch(d.spans, vertices)
	}
	for k := range d.Uses {
		if keys := d.Uses[k].Keys; keys != nil {
			large.Prefetch(keys, vertices)
		}
	}
}
