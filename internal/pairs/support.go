package pairs

import (
	"math/bits"
	"slices"

	"github.com/gibbsnet/gibbs/internal/term"
	"github.com/gibbsnet/gibbs/internal/work"
)

// closed stands for a coefficient of −∞ on a statistic that no edge lowers. Unlike
// −∞, it gives 0 when multiplied by 0, so the vector code needs no special case.
const closed = -1e200

func isClosed(x float64) bool { return x < -1e100 }

// point is a model in a design's parameters: the limit of coef + s₁d₁ + s₂d₂ + …
// as each s goes to infinity faster than the next. A pair then keeps only the
// states that score highest along each direction in turn.
type point struct {
	coef       []float64
	directions [][]float64
}

// ScoreTolerance is the difference in score below which states tie. Directions
// are scaled so that forced pairs score about 1 or more, and free ones 0.
const ScoreTolerance = 1e-3

// A pair's support has a bit for each state that is possible, and these others.
const (
	emptyState = 1
	allStates  = 15
	singleBit  = 16 // shifted by the direction: its count cannot pass 1
	runawayBit = 64 // a count grows without limit along a direction
)

// occupiedStates has, by direction, the states in which it is occupied.
var occupiedStates = [2]uint8{1<<term.Out | 1<<term.Both, 1<<term.In | 1<<term.Both}

func canRepeat(support uint8, way int) bool {
	return support&occupiedStates[way] != 0 && support&(singleBit<<way) == 0
}

// stateScores adds up lane values for each state, at its smallest count.
func (t *tile) stateScores(lanes *laneVectors, i int) (scores [4]float64) {
	for way := range t.ways() {
		if scores[1+way] = lanes[way][i]; t.Counts() {
			scores[1+way] += lanes[forwardCount+way][i]
		}
	}
	if t.twoWay {
		scores[term.Both] = scores[term.Out] + scores[term.In] + lanes[mutual][i]
	}
	return scores
}

// openSupport allows every state that η does not close.
func (t *tile) openSupport() {
	t.masked = true
	for i := range t.n {
		t.allowed[i] = 0
		scores := t.stateScores(&t.eta, i)
		for state, score := range scores[:2*t.ways()] {
			if !isClosed(score) {
				t.allowed[i] |= 1 << state
			}
		}
	}
}

// narrowSupport keeps the states that score highest along the direction in t.score.
func (t *tile) narrowSupport() {
	for i, support := range t.allowed[:t.n] {
		for way := 0; t.Counts() && way < t.ways(); way++ {
			if slope := t.score[forwardCount+way][i]; slope < -ScoreTolerance {
				support |= singleBit << way
			} else if slope > ScoreTolerance && canRepeat(support, way) {
				support |= runawayBit
			}
		}
		scores, best := t.stateScores(&t.score, i), closed
		for state, score := range scores[:2*t.ways()] {
			if support>>state&1 != 0 && score > best {
				best = score
			}
		}
		for state, score := range scores[:2*t.ways()] {
			if score < best-ScoreTolerance {
				support &^= 1 << state
			}
		}
		t.allowed[i] = support
	}
}

// Forced counts the pairs that a limit model leaves no choice. Each direction of
// a directed pair counts as one.
type Forced struct {
	Absent, Present float64
	NonEmpty        float64 // pairs or dyads that cannot be empty
	Single          float64 // pairs that can have an edge, but no count above 1

	freedom float64 // the choices left, which only a new direction lowers
	runaway float64
}

func (d *design) forced(run work.Runner, p point) (Forced, error) {
	sums, err := d.sweep(run, 6, func(t *tile) func([]float64) {
		return func(sums []float64) {
			if t.locate(p); !t.masked {
				t.openSupport()
			}
			for i, weight := range t.weigh() {
				support := t.allowed[i]
				choices := bits.OnesCount8(support&allStates) - 1
				for way := range t.ways() {
					if support&occupiedStates[way] == 0 {
						sums[0] += weight
					} else if support&allStates&^occupiedStates[way] == 0 {
						sums[1] += weight
					}
					if t.Counts() && canRepeat(support, way) {
						choices++
					} else if t.Counts() && support&occupiedStates[way] != 0 {
						sums[5] += weight
					}
				}
				sums[2] += weight * float64(1-support&emptyState)
				sums[3] += min(weight, 1) * float64(choices)
				sums[4] += weight * float64(support&runawayBit)
			}
		}
	})
	return Forced{sums[0], sums[1], sums[2], sums[5], sums[3], sums[4]}, err
}

// forcedPairs merges the classes that differ only in finite coefficients, which force nothing. Few are then left.
func (e *Ensemble) forcedPairs(run work.Runner) (Forced, error) {
	infinite := e.Parameters()
	infinite.Coef = slices.Clone(infinite.Coef)
	for k, x := range infinite.Coef {
		if !isClosed(x) {
			infinite.Coef[k] = 0
		}
	}
	d, at := infinite.over(e.Space, e.terms, e.twoWay, false)
	return d.forced(run, at)
}

// Possible returns the number of pairs that can have an edge.
func (e *Ensemble) Possible(run work.Runner) (float64, error) {
	forced, err := e.forcedPairs(run)
	return e.Graph.Pairs() - forced.Absent, err
}
