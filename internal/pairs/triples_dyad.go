package pairs

import "github.com/gibbsnet/gibbs/internal/kernel"

// stripRows is how many rows of the matrix products are computed together.
const stripRows = 12

// dyadWorker is one thread's part in the sums over the dyads of triples.
type dyadWorker struct {
	*triples
	tile *tile

	// strip holds, for the rows from stripFrom, Σ_k X_f(a,k) X_g(b,k) over all vertices
	// k, by g, then f within its group, then a, then b from stripFrom on.
	strip              [][]float64
	stripFrom, stripTo int
	left               []float64

	paths     [9][9][]float64 // the same for the tile, without k = i and k = j
	gradients [][4][]float64  // by polynomial and variable
	spare     [4][]float64
}

func newDyadWorker(t *triples, tile *tile) *dyadWorker {
	w := &dyadWorker{triples: t, tile: tile, gradients: make([][4][]float64, len(t.polynomials))}
	w.spare[0] = newVector()
	for _, x := range t.variables {
		w.spare[x] = newVector()
		for i := range w.gradients {
			w.gradients[i][x] = newVector()
		}
	}
	for f := 0; t.closed && f < len(t.features); f++ {
		from, to := t.group(f)
		w.strip = append(w.strip, make([]float64, (to-from)*stripRows*t.count()))
		for g := from; g < to; g++ {
			w.paths[f][g] = newVector()
		}
	}
	if t.closed {
		w.left = make([]float64, len(t.features)*stripRows*t.count())
	}
	return w
}

func (w *dyadWorker) multiplyStrip() {
	k := w.count()
	w.stripFrom, w.stripTo = w.tile.row, min(w.tile.row+stripRows, w.tile.lastRow)
	rows := w.stripTo - w.stripFrom
	for f, matrix := range w.matrices {
		for a := range rows {
			kernel.Mul(w.left[(f*rows+a)*k:][:k], matrix[(w.stripFrom+a)*k:], w.size)
		}
	}
	if w.short != nil {
		w.multiplyShort()
		return
	}
	for g, matrix := range w.matrices {
		from, to := w.group(g)
		kernel.Products(w.strip[g], w.left[from*rows*k:to*rows*k], matrix[w.stripFrom*k:], k)
	}
}

func (w *dyadWorker) findPaths() {
	t := w.tile
	if t.row >= w.stripTo {
		w.multiplyStrip()
	}
	rows, width := w.stripTo-w.stripFrom, w.count()-w.stripFrom
	negated := w.spare[0][:t.n]
	for f := range w.features {
		kernel.Affine(negated, w.vector(t, f), -1, 0)
		from, to := w.group(f)
		for g := from; g < to; g++ {
			paths := w.paths[f][g][:t.n]
			copy(paths, w.strip[g][((f-from)*rows+t.row-w.stripFrom)*width+t.from-w.stripFrom:])
			kernel.AddScaled(paths, w.vector(t, w.reverse[g]), -w.diagonal[f][t.row])
			kernel.AddMul(paths, negated, w.diagonal[g][t.from:])
		}
	}
}

func (w *dyadWorker) addClosed(sums []float64) {
	t, means := w.tile, len(w.variables)
	base := w.spare[0][:t.n]
	for b, uv := range w.features {
		first := 0
		if copy(base, w.vector(t, b)); b >= means {
			first = means
			kernel.Affine(base, base, 1./3, 0)
			kernel.AddMul(base, t.mean[uv[0]-1], t.mean[uv[1]-1])
		}
		kernel.Mul(base, base, t.weight)
		for f := first; f < len(w.features); f++ {
			for g, to := w.group(f); g < to; g++ {
				sums[w.closedAt(b, f, g)] += kernel.Dot(base, w.paths[f][g])
			}
		}
	}
}

// findGradients computes each polynomial's derivative in φ_x(i,j), at the mean.
func (w *dyadWorker) findGradients() {
	t := w.tile
	add := func(dst, x []float64, a float64) {
		if a != 0 {
			kernel.AddScaled(dst, x, a)
		}
	}
	for i, p := range w.polynomials {
		for _, x := range w.variables {
			atRow, atColumn := &p.Wedge[w.side(t.row)][x], &p.Wedge[w.side(t.from)][w.flip(x)]
			gradient, constant := w.gradients[i][x][:t.n], p.Linear[x]
			for f, u := range w.variables {
				constant += atRow[u] * w.slot(w.rowSums, f, -1)[t.row]
			}
			kernel.Fill(gradient, constant)
			for f, u := range w.variables {
				add(gradient, w.slot(w.rowSums, f, -1)[t.from:], atColumn[u])
				add(gradient, t.mean[u-1], -atRow[u]-atColumn[w.flip(u)])
				for g, v := range w.variables {
					add(gradient, w.paths[f][g], p.Closed[x][u][v])
				}
			}
		}
	}
}

func (w *dyadWorker) addOneDyad(sums, withLinear []float64) {
	t := w.tile
	for i := range w.polynomials {
		weighted := &w.spare
		for _, x := range w.variables {
			kernel.Mul(weighted[x][:t.n], w.gradients[i][x], t.weight)
		}
		first := i
		if w.joint {
			first = 0
		}
		for _, y := range w.variables {
			withY := t.product[:t.n]
			clear(withY)
			for _, x := range w.variables {
				kernel.AddMul(withY, weighted[x], t.cov[x-1][y-1])
			}
			for j := first; j <= i; j++ {
				sums[i*len(w.polynomials)+j] += kernel.Dot(withY, w.gradients[j][y])
			}
			for _, l := range w.active {
				if w.joint {
					t.collect(withLinear[i*w.params():], l, weighted[y], t.cov[y-1][l])
				}
			}
		}
	}
}
