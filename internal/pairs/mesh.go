package pairs

import (
	"math"
	"slices"

	"github.com/gibbsnet/gibbs/internal/kernel"
)

// mesh replaces the classes at one end of the pairs with fewer nodes, for a model of weights whose odds factorise.
//
// A class is a point (ln factor, ln(gap + shift)). Whatever the other end is, a pair's law is analytic in
// each coordinate to within π of the real line. So in a small cell it is interpolated from a grid
// of Chebyshev's nodes, to a relative error that falls by exp(−asinh(π/radius)) for each node on an axis.
// Where classes are fewer than such a grid's nodes, they are nodes themselves.
type mesh struct {
	factor, gap, decay []float64 // by node; the classes that are nodes come first
	alone              []int32   // the class of each of those
	cells              []cell
}

type cell struct {
	points []meshPoint
	axes   [2]axis
	first  int // the first node of its grid, which runs fastest along the second axis
}

type meshPoint struct {
	at    [2]float64
	class int32
}

type axis struct {
	centre, radius float64
	nodes          int
}

// widestRadius keeps the law within a cell to a few powers of ten, so that its small values keep their digits.
var widestRadius = [2]float64{2, 1}

// cellBatch is how many classes are interpolated together.
const cellBatch = 120

// newMesh takes the classes that can have an edge at one end, which is 0 for rows and 1 for columns.
func (d *design) newMesh(f *factors, end int, tolerance float64) *mesh {
	spans := [2][2]int{{0, d.rows()}, {d.side1, d.count()}}
	// A mean weight has its pole where this end's gap is −gap/decay of the other. The shift moves all poles below 0.
	shift := 1 / d.whole()
	for class := spans[1-end][0]; class < spans[1-end][1]; class++ {
		if gap := f.gap.both()[1-end][class]; f.both()[1-end][class] > 0 {
			shift = min(shift, gap/(1-d.whole()*gap))
		}
	}
	m, factor, gap := &mesh{}, f.both()[end], f.gap.both()[end]
	var points []meshPoint
	for class := spans[end][0]; class < spans[end][1]; class++ {
		if distance := gap[class] + shift; factor[class] > 0 && distance > 0 && !math.IsInf(distance, 1) {
			points = append(points, meshPoint{[2]float64{math.Log(factor[class]), math.Log(distance)}, int32(class)})
		} else if factor[class] > 0 {
			m.alone = append(m.alone, int32(class))
		}
	}
	m.divide(points, tolerance)
	for _, class := range m.alone {
		m.factor, m.gap, m.decay = append(m.factor, factor[class]), append(m.gap, gap[class]), append(m.decay, f.decay[class])
	}
	for i, c := range m.cells {
		m.cells[i].first = len(m.factor)
		for node := range c.nodes() {
			gap := math.Exp(c.axes[1].node(node%c.axes[1].nodes)) - shift
			m.factor, m.gap, m.decay = append(m.factor, math.Exp(c.axes[0].node(node/c.axes[1].nodes))), append(m.gap, gap), append(m.decay, 1-d.whole()*gap)
		}
	}
	return m
}

// divide covers some points with cells and lone classes, by halving.
func (m *mesh) divide(points []meshPoint, tolerance float64) {
	if len(points) == 0 {
		return
	}
	whole := cell{points: points, axes: [2]axis{newAxis(points, 0, tolerance), newAxis(points, 1, tolerance)}}
	widths := [2]float64{whole.axes[0].radius / widestRadius[0], whole.axes[1].radius / widestRadius[1]}
	if max(widths[0], widths[1]) <= 1 {
		if whole.nodes() < len(points) {
			m.cells = append(m.cells, whole)
			return
		}
		for _, p := range points {
			m.alone = append(m.alone, p.class)
		}
		return
	}
	along := 0
	if widths[1] > widths[0] {
		along = 1
	}
	// The cut leaves a whole number of cells on each side.
	parts, a := math.Ceil(widths[along]), whole.axes[along]
	cut, below := a.centre+a.radius*(2*math.Floor(parts/2)/parts-1), 0
	for i, p := range points {
		if p.at[along] < cut {
			points[i], points[below] = points[below], p
			below++
		}
	}
	m.divide(points[:below], tolerance)
	m.divide(points[below:], tolerance)
}

func newAxis(points []meshPoint, along int, tolerance float64) axis {
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, p := range points {
		lo, hi = min(lo, p.at[along]), max(hi, p.at[along])
	}
	if lo == hi {
		return axis{lo, 0, 1}
	}
	return axis{(lo + hi) / 2, (hi - lo) / 2, chebyshevNodes((hi-lo)/2, tolerance)}
}

// chebyshevNodes returns how many interpolate a function whose poles are π from the real line.
func chebyshevNodes(radius, tolerance float64) int {
	return 2 + int(-math.Log(tolerance)/math.Asinh(math.Pi/radius))
}

func (a axis) angle(node int) float64 { return math.Pi * (float64(node) + 0.5) / float64(a.nodes) }
func (a axis) node(node int) float64  { return a.centre + a.radius*math.Cos(a.angle(node)) }
func (c cell) nodes() int             { return c.axes[0].nodes * c.axes[1].nodes }

// basis returns, by node and then by point, Lagrange's polynomials in their barycentric form.
func (a axis) basis(room []float64, points []meshPoint, along int) []float64 {
	n := len(points)
	basis := slices.Grow(room[:0], a.nodes*n)[:a.nodes*n]
	var total [cellBatch]float64
	for node := range a.nodes {
		weight, place := math.Sincos(a.angle(node))
		weight, row := weight*float64(1-node%2*2), basis[node*n:][:n]
		for i := range points {
			distance := points[i].at[along] - a.centre - a.radius*place
			if distance == 0 {
				distance = 1e-100
			}
			row[i] = weight / distance
			total[i] += row[i]
		}
	}
	for i := range points {
		total[i] = 1 / total[i]
	}
	for row := range slices.Chunk(basis, n) {
		kernel.Mul(row, row, total[:])
	}
	return basis
}

// eachBatch visits the classes of the cells, with their bases along the two axes.
func (m *mesh) eachBatch(visit func(c cell, points []meshPoint, first, second []float64)) {
	var first, second []float64
	var factors [cellBatch]float64
	for _, c := range m.cells {
		for points := range slices.Chunk(c.points, cellBatch) {
			first, second = c.axes[0].basis(first, points, 0), c.axes[1].basis(second, points, 1)
			// A rare edge's law is in proportion to the factor, so it is the ratio that is interpolated.
			for i, p := range points {
				factors[i] = p.at[0] - c.axes[0].centre
			}
			kernel.Exp(factors[:len(points)], factors[:])
			for node := range c.axes[0].nodes {
				row := first[node*len(points):][:len(points)]
				kernel.Mul(row, row, factors[:])
				kernel.Affine(row, row, math.Exp(c.axes[0].centre-c.axes[0].node(node)), 0)
			}
			visit(c, points, first, second)
		}
	}
}

// spread moves weights from the classes to the nodes, so that a weighted sum of the law stays as it was.
func (m *mesh) spread(byClass [][]float64) (byNode [][]float64) {
	for _, weights := range byClass {
		own := make([]float64, len(m.factor))
		for node, class := range m.alone {
			own[node] = weights[class]
		}
		byNode = append(byNode, own)
	}
	var own [cellBatch]float64
	var room []float64
	m.eachBatch(func(c cell, points []meshPoint, first, second []float64) {
		n := len(points)
		room = slices.Grow(room[:0], len(first)+c.nodes())
		weighted, grid := room[:len(first)], room[len(first):len(first)+c.nodes()]
		for v, weights := range byClass {
			for i, p := range points {
				own[i] = weights[p.class]
			}
			for at := 0; at < len(first); at += n {
				kernel.Mul(weighted[at:at+n], first[at:], own[:])
			}
			kernel.Products(grid, weighted, second, n)
			kernel.AddScaled(byNode[v][c.first:][:len(grid)], grid, 1)
		}
	})
	return byNode
}

// read is the transpose of spread: it interpolates from the nodes to so many classes.
func (m *mesh) read(byNode [][]float64, classes int) (byClass [][]float64) {
	for _, values := range byNode {
		own := make([]float64, classes)
		for node, class := range m.alone {
			own[class] = values[node]
		}
		byClass = append(byClass, own)
	}
	var line, total [cellBatch]float64
	m.eachBatch(func(c cell, points []meshPoint, first, second []float64) {
		n := len(points)
		for v, values := range byNode {
			clear(total[:])
			grid := values[c.first:]
			for at := 0; at < len(first); at += n {
				clear(line[:])
				for node, value := range carve(&grid, c.axes[1].nodes) {
					kernel.AddScaled(line[:n], second[node*n:], value)
				}
				kernel.AddMul(total[:n], line[:], first[at:])
			}
			for i, p := range points {
				byClass[v][p.class] = total[i]
			}
		}
	})
	return byClass
}
