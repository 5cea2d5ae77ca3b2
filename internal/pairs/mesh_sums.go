package pairs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gibbsnet/gibbs/internal/kernel"
	"github.com/gibbsnet/gibbs/internal/work"
)

const (
	// The tolerances of a mesh: one that leaves only rounding errors, and one for choosing a step.
	fineMesh, roughMesh = 1e-16, 1e-6
	// shortestMeshed is the fewest pairs of classes for which meshes are tried.
	shortestMeshed = 1 << 20
	// meshRows is how many nodes of the rows make one task.
	meshRows = 64
)

// meshed sums over the pairs of two meshes' nodes, in place of the pairs of classes. The nodes
// grow in number with the logarithms of the fields' ranges, so that the cost is all but linear in the classes.
type meshed struct {
	*design
	ends     [2]*mesh
	nodes    *factors
	marginal bool

	// By quantity: its sums over each class's pairs, and its value on a vertex's pair with
	// itself, which the nodes count and the model does not.
	totals [quantityCount]byEnd
	loops  [quantityCount][]float64
	// voids has, by lone node of the rows, the lone node of the columns that is the same one vertex, or −1.
	// That loop may be infinite, and so is never counted.
	voids []int
}

// The quantities that are summed over pairs.
const (
	edgeMean = iota
	weightMean
	edgeVariance
	edgeWeightCovariance
	weightVariance
	logPartition
	logMeanWeight // times the chance of an edge
	quantityCount
)

func (t *tile) quantity(q int) []float64 {
	switch q {
	case edgeMean, weightMean:
		return t.mean[t.inLaw[q]][:t.n]
	case logPartition:
		return t.logZ[:t.n]
	case logMeanWeight:
		logs := t.spare[0][:t.n]
		logarithms(logs, t.spare[1], t.countMean[forward])
		kernel.Mul(logs, logs, t.mean[forward])
		return logs
	}
	return t.cov[t.inLaw[(q-edgeVariance)/2]][t.inLaw[(q-edgeVariance+1)/2]][:t.n]
}

// newMeshed finds the totals of some quantities. It returns nil unless meshes suit the model and save work.
func (d *design) newMeshed(run work.Runner, f *factors, quantities []int, want request) (*meshed, error) {
	if f == nil || !d.Counts() || d.globals() > 0 || d.classPairs() < shortestMeshed {
		return nil, nil
	}
	tolerance := fineMesh
	if want.rough {
		tolerance = roughMesh
	}
	rows, columns := d.newMesh(f, 0, tolerance), d.newMesh(f, 1, tolerance)
	if len(rows.factor)*len(columns.factor) > d.classPairs()*3/4 {
		return nil, nil
	}
	m := &meshed{design: d, ends: [2]*mesh{rows, columns}, marginal: want.marginal,
		nodes: &factors{byEnd: byEnd{rows.factor, columns.factor}, gap: byEnd{rows.gap, columns.gap}, decay: rows.decay}}
	m.findLoops(f, quantities)
	ones := slices.Repeat([]float64{1}, d.count())
	totals, err := m.sum(run, quantities, slices.Repeat([]byEnd{{ones, ones}}, len(quantities)))
	for i, total := range totals {
		m.totals[quantities[i]] = total
	}
	if err != nil || m.loopsDominate() {
		return nil, err
	}
	return m, nil
}

// total returns a quantity's sum over all pairs.
func (m *meshed) total(q int) float64 { return floats.SumCompensated(m.totals[q].row) }

// sumOverMeshes completes the evaluation, if it can.
func (e *evaluation) sumOverMeshes(run work.Runner, want request) (done bool, err error) {
	quantities := []int{edgeMean, weightMean, edgeVariance, edgeWeightCovariance, weightVariance}
	if !want.skipLogZ {
		quantities = append(quantities, logPartition)
	}
	m, err := e.newMeshed(run, e.factors, quantities, want)
	if m == nil {
		return false, err
	}
	e.meshed, e.logZ, e.mean, e.own = m, math.NaN(), make([]float64, e.params()), make([]float64, len(e.columns)*e.fields)
	if !want.skipLogZ {
		e.logZ = m.total(logPartition)
	}
	for i, l := range e.inLaw {
		e.gather(e.mean, l, m.totals[edgeMean+i])
		for j, other := range e.inLaw {
			total := m.totals[edgeVariance+i+j]
			e.addOwn(e.lanes[l].atRow, e.lanes[other].atRow, total.row)
			e.addOwn(e.lanes[l].atColumn, e.lanes[other].atColumn, total.column)
		}
	}
	return true, nil
}

func (e *evaluation) addOwn(columns, others []int, byClass []float64) {
	for _, c := range columns {
		for _, other := range others {
			kernel.AddScaled(e.ownBlock(c, other), byClass, 1)
		}
	}
}

func (m *meshed) newTile() *tile {
	t := m.design.newTile()
	t.marginal, t.void = m.marginal, -1
	return t
}

func (m *meshed) findLoops(f *factors, quantities []int) {
	for _, q := range quantities {
		m.loops[q] = make([]float64, m.count())
	}
	columnOf, isVoid := slices.Repeat([]int{-1}, m.count()), make([]bool, m.count())
	for node, class := range m.ends[1].alone {
		if m.size[class] == 1 {
			columnOf[class] = node
		}
	}
	for _, class := range m.ends[0].alone {
		m.voids, isVoid[class] = append(m.voids, columnOf[class]), columnOf[class] >= 0
	}
	t := m.newTile()
	for class := 0; m.side1 == 0 && class < m.count(); class++ {
		if isVoid[class] || f.row[class] == 0 || f.column[class] == 0 {
			continue
		}
		t.row, t.from, t.n = class, class, 1
		t.evaluateFactors(f, slices.Contains(quantities, logPartition))
		for _, q := range quantities {
			m.loops[q][class] = t.quantity(q)[0]
		}
	}
}

// loopsDominate reports whether taking away some loop has cost a sum its digits.
func (m *meshed) loopsDominate() bool {
	for q, loops := range m.loops[:logPartition] {
		for class, loop := range loops {
			if loop*m.size[class] > 100*min(m.totals[q].row[class], m.totals[q].column[class]) {
				return true
			}
		}
	}
	return false
}

// sum returns, for each quantity, its sum over each class's pairs, times a number for the class at the other end.
func (m *meshed) sum(run work.Runner, quantities []int, numbers []byEnd) ([]byEnd, error) {
	var weights [2][][]float64
	for end, mesh := range m.ends {
		for _, own := range numbers {
			weighted := make([]float64, m.count())
			kernel.Mul(weighted, own.both()[end], m.size)
			weights[end] = append(weights[end], weighted)
		}
		weights[end] = mesh.spread(weights[end])
	}
	byRow, byColumn, err := m.sumNodes(run, quantities, weights)
	if err != nil {
		return nil, err
	}
	byRow, byColumn = m.ends[0].read(byRow, m.count()), m.ends[1].read(byColumn, m.count())
	share := 1.0
	if m.side1 == 0 && !m.ordered() {
		share = 0.5 // The meshes meet each pair in both orders.
	}
	sums := make([]byEnd, len(quantities))
	for i, q := range quantities {
		sums[i] = byEnd{byRow[i], byColumn[i]}
		for end, own := range sums[i].both() {
			other := numbers[i].both()[1-end]
			for class, size := range m.size {
				own[class] = share * size * (own[class] - m.loops[q][class]*other[class])
			}
		}
	}
	return sums, nil
}

// sumNodes does the same for the nodes, given their weights by end and quantity.
func (m *meshed) sumNodes(run work.Runner, quantities []int, weights [2][][]float64) (byRow, byColumn [][]float64, err error) {
	rows, columns := len(m.nodes.row), len(m.nodes.column)
	for range quantities {
		byRow, byColumn = append(byRow, make([]float64, rows)), append(byColumn, make([]float64, columns))
	}
	type worker struct {
		*tile
		sums []float64 // by quantity and column
	}
	withLogZ := slices.Contains(quantities, logPartition)
	err = work.Each(run, (rows+meshRows-1)/meshRows, func() worker { return worker{m.newTile(), make([]float64, len(quantities)*columns)} },
		func(w worker, task int) {
			for w.from = 0; w.from < columns; w.from += tileLength {
				w.n = min(tileLength, columns-w.from)
				for w.row = task * meshRows; w.row < min(rows, (task+1)*meshRows); w.row++ {
					if w.void = -1; w.row < len(m.voids) && m.voids[w.row] < w.from+w.n {
						w.void = max(-1, m.voids[w.row]-w.from)
					}
					w.evaluateFactors(m.nodes, withLogZ)
					for i, q := range quantities {
						x := w.quantity(q)
						if w.void >= 0 {
							x[w.void] = 0
						}
						byRow[i][w.row] += kernel.Dot(x, weights[1][i][w.from:])
						kernel.AddScaled(w.sums[i*columns+w.from:][:w.n], x, weights[0][i][w.row])
					}
				}
			}
		},
		func(w worker, _ int) error {
			for i, sums := range byColumn {
				kernel.AddScaled(sums, w.sums[i*columns:], 1)
			}
			clear(w.sums)
			return nil
		})
	return byRow, byColumn, err
}

// times returns H·u. At each end of a pair, u acts through that end's own sums and through the other end.
func (m *meshed) times(run work.Runner, u []float64) ([]float64, error) {
	onEdges, onWeights := m.separate(forward, u), m.separate(forwardCount, u)
	quantities := []int{edgeVariance, edgeWeightCovariance, edgeWeightCovariance, weightVariance}
	moves := []byEnd{onEdges, onWeights, onEdges, onWeights}
	sums, err := m.sum(run, quantities, moves)
	product := make([]float64, m.params())
	for i, sum := range sums {
		kernel.AddMul(sum.row, m.totals[quantities[i]].row, moves[i].row)
		kernel.AddMul(sum.column, m.totals[quantities[i]].column, moves[i].column)
		m.gather(product, m.inLaw[i/2], sum)
	}
	return product, err
}
