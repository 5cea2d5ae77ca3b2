package mcmc

import "math"

// wall lets a chain leave the faces that hold statistics to their bounds, at a price. Held to
// them, it might never cross from one part to another: with no vertex of degree 1, none
// can go from 2 to 0. Only the steps that end on the faces count, and a chain that is
// watched only there has their law, whatever the price.
type wall struct {
	price float64 // in log-weight, for each unit of depth
	depth float64 // below the best score that the chain has had

	on, off    int // the steps since the price was last looked at
	away       int // and since the chain was on the faces
	adaptsLeft int
}

func newWall(edges int) wall { return wall{price: 2 + math.Log1p(float64(edges)), adaptsLeft: 40} }

func (w *wall) rise(by float64) {
	if w.depth -= by; w.depth < 1e-7 {
		w.depth = 0
	}
}

// counts records a step, and reports whether it ended on the faces. At first it moves
// the price until about a third of the steps do not. Later it only raises it, for a chain that is lost.
func (w *wall) counts(sweep int) bool {
	if w.depth == 0 {
		w.on, w.away = w.on+1, 0
	} else if w.off, w.away = w.off+1, w.away+1; w.away%(200*sweep) == 0 {
		w.price *= 1.3
	}
	if w.adaptsLeft > 0 && w.on+w.off > 4*sweep {
		if w.off > w.on {
			w.price *= 1.2
		} else if 4*w.off < w.on {
			w.price = max(w.price/1.1, 0.5)
		}
		w.on, w.off, w.adaptsLeft = 0, 0, w.adaptsLeft-1
	}
	return w.depth == 0
}
