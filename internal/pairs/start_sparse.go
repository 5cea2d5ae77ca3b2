package pairs

import (
	"math"
	"slices"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/kernel"
	"github.com/gibbsnet/gibbs/internal/term"
)

// sharpenedStart all but solves a model of degrees alone, without a sweep. It moves each field by its
// own Newton step, on sums that cost O(K). Unless the steps shrink quickly, as they do in a sparse
// graph away from any boundary, it returns the start as it was. Exact sums judge the result either way.
func (s *solver) sharpenedStart() []float64 {
	if s.isSmall() || s.globals() > 0 || s.Counts() || s.twoWay || s.conditional || s.levelOf(term.Occupied).ends != 2 {
		return s.start
	}
	coef, params, last := slices.Clone(s.start), free(s.fixed, 0, s.fields, 1), math.Inf(1)
	step := make([]float64, s.fields)
	for last > goal/10 {
		mean, variance := s.interpolatedMoments(coef, max(1e-4*min(last, 1), 1e-15))
		if mean == nil {
			return s.start
		}
		var shift, total, longest float64
		for _, p := range params {
			residual := mean[p] * math.Log(s.targets[p]/mean[p])
			step[p], shift, total = residual/variance[p], shift+residual, total+variance[p]
		}
		for _, p := range params {
			step[p] -= shift / total / 2 // A move that all fields share acts at both ends of an edge.
			longest = max(longest, math.Abs(step[p]))
		}
		if !(longest < 0.75*last) {
			break
		}
		kernel.AddScaled(coef, step, 1)
		last = longest
	}
	if last > 1e-6 {
		return s.start
	}
	return coef
}

// interpolatedMoments returns the means and own variances of the fields' statistics, to about a relative error, or nil if
// the fields are too far apart.
func (d *design) interpolatedMoments(coef []float64, tolerance float64) (mean, variance []float64) {
	k, logs := d.count(), d.separate(forward, coef).both()
	spans := [2][2]int{{0, d.rows()}, {d.side1, k}}
	odds := [2][]float64{make([]float64, k), make([]float64, k)}
	for end := range odds {
		kernel.Exp(odds[end], logs[end])
	}
	means, variances := byEnd{make([]float64, k), make([]float64, k)}, byEnd{make([]float64, k), make([]float64, k)}
	p, v, spare := make([]float64, k), make([]float64, k), make([]float64, k)
	for end, own := range spans {
		if end == 1 && d.Graph.Kind() == graph.Undirected {
			break // A vertex's one field serves for both ends.
		}
		others := spans[1-end]
		nodes, sizes := condense(logs[1-end][others[0]:others[1]], d.size[others[0]:others[1]], tolerance)
		if nodes == nil {
			return nil, nil
		}
		x, m, w := odds[end][own[0]:own[1]], means.both()[end][own[0]:own[1]], variances.both()[end][own[0]:own[1]]
		for r, node := range nodes {
			kernel.Odds(p[:len(x)], v, spare, x, node)
			kernel.AddScaled(m, p, sizes[r])
			kernel.AddScaled(w, v, sizes[r])
		}
		for class := 0; d.side1 == 0 && class < k; class++ { // No vertex is its own partner.
			loop := odds[0][class] * odds[1][class]
			m[class] -= loop / (1 + loop)
			w[class] -= loop / (1 + loop) / (1 + loop)
		}
		kernel.Mul(m, m, d.size[own[0]:])
		kernel.Mul(w, w, d.size[own[0]:])
	}
	mean, variance = make([]float64, d.params()), make([]float64, d.params())
	d.gather(mean, forward, means)
	d.gather(variance, forward, variances)
	return mean, variance
}

// condense replaces classes, given by their fields ln y and their sizes, with a few dozen that have
// the same Σ size·xy/(1 + xy) for every x. It interpolates x/(1 + xy) in ln y at Chebyshev's nodes.
// The poles are π from the real line, so the error falls by exp(−asinh(π/radius)) for each node.
// It returns the nodes' y, or nil if they would be too many.
func condense(fields, size []float64, tolerance float64) (nodes, sizes []float64) {
	const widest = 20
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, x := range fields {
		if !isClosed(x) {
			lo, hi = min(lo, x), max(hi, x)
		}
	}
	if !(-2*widest < lo && lo <= hi && hi < widest) {
		return nil, nil
	}
	centre, radius := (lo+hi)/2, max(1, (hi-lo)/2)
	z, current, previous := make([]float64, len(fields)), make([]float64, len(fields)), make([]float64, len(fields))
	for class, x := range fields {
		z[class] = (max(x, lo) - centre) / radius
	}
	kernel.Exp(current, fields)
	kernel.Mul(current, current, size)
	// The j-th moment is Σ size·y·T_j(z), where T_{j+1} = 2z·T_j − T_{j−1} and T_{−1} = z.
	moments, ones := make([]float64, chebyshevNodes(radius, tolerance)), slices.Repeat([]float64{1}, len(z))
	kernel.Mul(previous, current, z)
	kernel.Affine(z, z, 2, 0)
	for j := range moments {
		moments[j] = kernel.Dot(current, ones)
		kernel.Affine(previous, previous, -1, 0)
		kernel.AddMul(previous, current, z)
		current, previous = previous, current
	}
	n := float64(len(moments))
	for r := range moments {
		at := math.Cos(math.Pi * (float64(r) + 0.5) / n)
		var sum, next float64 // Clenshaw's recurrence
		for _, moment := range slices.Backward(moments[1:]) {
			sum, next = moment+2*at*sum-next, sum
		}
		y := math.Exp(centre + radius*at)
		nodes, sizes = append(nodes, y), append(sizes, (moments[0]+2*(at*sum-next))/n/y)
	}
	return nodes, sizes
}
