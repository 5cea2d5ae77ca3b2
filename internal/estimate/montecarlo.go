package estimate

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/kernel"
	"github.com/gibbsnet/gibbs/internal/mcmc"
	"github.com/gibbsnet/gibbs/internal/term"
	"github.com/gibbsnet/gibbs/internal/toggle"
	"github.com/gibbsnet/gibbs/internal/work"
)

const (
	usualTaper = 2 // the r of [fitter.taperOf] for a tapered model
	mostRounds = 150
)

// level is how precisely the means are measured in one round. A fit climbs through
// the levels, since far from the estimate a rough step does as well as a fine one.
type level struct {
	ess, perParam float64
	leastWork     float64
	share         float64 // of the budget, at most
}

var levels = []level{{16, 2, 2e6, 0.01}, {70, 4, 4e7, 0.15}, {280, 10, 2e8, 1}}

// search is a Monte Carlo fit in progress.
type search struct {
	*fitter
	pool                 *mcmc.Pool
	start, sparse, dense *graph.Graph
	ruler                *regression
	floor                []float64 // Σ δδᵀ over the edges, which is about the least that the covariance can be
	contrasts            *contrasts

	suspect  []float64 // a direction in which the pseudo-likelihood has no maximum
	suspects string
	seen     []term.Interval // by parameter, the values that any chain has had

	// radius is the most that a step may change the log-odds of an edge of the start.
	radius float64
	tether float64   // the r of the first steps, which falls while the chains do not mix
	memory []float64 // the covariances of earlier rounds, fading
	latest *round    // the latest that was not a setback
}

// round is one run of the chains, and the step that it suggests.
type round struct {
	*mcmc.Trace
	coef, mean, covariance []float64
	system                 system
	step                   []float64
	distance               float64 // from the means to the targets, squared, in standard deviations
	noise                  float64 // what Monte Carlo error alone adds to that
	share                  float64 // of the step, as taken
}

// MonteCarlo finds the maximum-likelihood estimate by Newton's method on simulated means.
//
// It first fits a tapered model, whose chains cannot run away however poor the
// coefficients are, and whose estimate is near the true one. Then it lets the taper go.
// It ends when new chains, from the network and from a sparse and a dense start, agree
// with each other and with the targets; their last small step gives the estimate.
func MonteCarlo(run work.Runner, p Problem) (*Result, error) {
	f, err := newFitter(run, p)
	if err != nil {
		return nil, err
	}
	s := &search{fitter: f, contrasts: newContrasts(f.design), radius: 1.5, tether: 1.5}
	switch err = s.prepare(); {
	case err != nil:
		err = f.stopIfLate(err)
	case p.Taper:
		err = s.fitTapered()
	default:
		err = s.fitFree()
	}
	if err != nil {
		return nil, err
	}
	if r := s.latest; r != nil {
		s.setMeans(r.mean)
		s.ESS, s.RHat = r.ESS, r.RHat
		if s.Failure == nil {
			r.Each(func(row []float64) { s.contrasts.add(row[len(s.coef)+1:], 1) })
			s.setErrors(r.covariance, func(a []float64) float64 {
				return r.Diagnose(func(row []float64) float64 { return kernel.Dot(a, row) }).Error()
			}, s.contrasts.inverse(float64(mcmc.Chains*r.Rows())))
		}
	}
	return s.finish(), nil
}

// budget is the most work that one run of the chains may take. A whole fit gets twice that.
func (s *search) budget() float64 { return min(1e10+8e7*s.edges, 1e11+1e7*s.edges) }

func (s *search) fitFree() error {
	if s.design.Dependent > 0 {
		s.taper = s.taperOf(s.tether)
		if err := s.climb(0, 0); err != nil || s.Failure != nil {
			s.taper = toggle.Taper{}
			return err
		}
	}
	s.taper = toggle.Taper{}
	return s.climb(1, len(levels)-1)
}

// fitTapered strengthens the taper until the fit succeeds.
func (s *search) fitTapered() error {
	for r := float64(usualTaper); ; r /= 2 {
		s.taper, s.Failure, s.dense = s.taperOf(r), nil, nil
		for _, span := range [][2]int{{0, 0}, {1, len(levels) - 1}} {
			if err := s.climb(span[0], span[1]); err != nil {
				return err
			} else if s.Failure != nil {
				break
			}
		}
		if s.Failure == nil || s.run.Expired() || r < 0.6 {
			s.noteTaper(r)
			return nil
		}
		s.pool.Restart(s.start)
	}
}

// measure runs the chains at the present coefficients.
func (s *search) measure(l level, before *round) (*round, error) {
	n := len(s.coef)
	s.Steps++
	s.pool.SetLaw(s.law())
	t, err := s.pool.Run(s.run.Stage(fmt.Sprintf("fitting, round %d", s.Steps)), mcmc.Goal{
		ESS: l.ess, TypicalESS: l.perParam * float64(n), LeastWork: l.leastWork, MostWork: l.share * s.budget(), Also: s.contrasts.ofChain,
	})
	r := &round{Trace: t, coef: s.coef}
	if err != nil || t.Stop == mcmc.RanAway || math.IsNaN(t.ESS) {
		return r, err
	}
	if r.mean, r.covariance = t.Moments(0, n); before != nil && before.distance > 10*before.noise {
		s.adaptRadius(before, r)
	}
	// With few draws for each parameter the covariance is too small in some directions.
	padded := slices.Clone(r.covariance)
	kernel.AddScaled(padded, s.taperedFloor(), max(0, min(float64(n)/min(t.TypicalESS, float64(mcmc.Chains*t.Rows()))-0.1, 1)))
	// Nor does a short run see every state of every vertex's neighbourhood.
	if n > 10 && s.memory != nil && l != levels[len(levels)-1] {
		kernel.AddScaled(padded, difference(s.memory, padded), 0.5)
	}
	s.memory = padded
	for r.share == 0 { // A decay may come to rest, and then the step is found again.
		r.system, r.noise = s.system(padded), 0
		gap := difference(s.targets, r.mean)
		r.step = r.system.solve(gap)
		r.distance = kernel.Dot(r.step, gap)
		for _, p := range r.system.params {
			r.noise += 1 / min(t.Watched[p].ESS, float64(mcmc.Chains*t.Rows()))
		}
		for i, d := range s.decays {
			unit := make([]float64, n)
			unit[d.param] = 1
			s.decays[i].noise = 3 * math.Sqrt(r.system.solve(unit)[d.param]/t.ESS)
		}
		r.share = min(s.decayShare(r.step), s.radius/s.ruler.reach(r.step))
	}
	return r, nil
}

// taperedFloor adds the taper's curvature to the inverse of the floor.
func (s *search) taperedFloor() []float64 {
	floor, n := slices.Clone(s.floor), len(s.coef)
	for k, strength := range s.taper.Strength {
		if strength == 0 {
			continue
		}
		row := slices.Clone(floor[k*n:][:n])
		for p, x := range row {
			kernel.AddScaled(floor[p*n:][:n], row, -x*2*strength/(1+2*strength*row[k]))
		}
	}
	return floor
}

// adaptRadius looks at the likelihood's slope along the last step. If that has turned, the
// step went past the top; if the radius cut the step and it is still steep, it can grow.
func (s *search) adaptRadius(before, r *round) {
	left, taken := kernel.Dot(before.step, difference(s.targets, r.mean))/before.distance, before.share*s.ruler.reach(before.step)
	switch {
	case left < -0.4:
		s.radius = max(taken/2, 0.2)
	case taken > 0.99*s.radius && left > 0.7*(1-before.share):
		s.radius = min(1.7*s.radius, 8)
	}
}

// isSetback reports whether a round ended much further from the targets than the one before.
func (s *search) isSetback(r, before *round) bool {
	gap := difference(s.targets, r.mean)
	return math.Sqrt(kernel.Dot(before.system.solve(gap), gap)) > 1.5*math.Sqrt(before.distance)+2+3*math.Sqrt(r.noise)
}

// climb takes Newton steps through some levels. It sets Failure if it cannot finish.
func (s *search) climb(at, last int) error {
	const mostJumps, mostStalls = 5, 2
	tethered, final := s.latest, last == len(levels)-1
	var before *round
	jumps, stalls := 0, 0
	for rounds := 0; s.Steps < mostRounds && s.pool.Work < 2*s.budget() && (final || rounds < 30); rounds++ {
		r, err := s.measure(levels[at], before)
		switch {
		case err != nil:
			return err
		case r.Stop == mcmc.TimedOut:
			s.Failure = ErrTimedOut
			return nil
		case r.Stop != mcmc.RanAway && r.mean == nil:
			s.Failure = s.notMixing(r)
			return nil
		case r.Stop == mcmc.RanAway || (before != nil && before.share > 0.01 && s.isSetback(r, before)):
			if jumps++; final && (jumps == mostJumps || (jumps == 1 && before == nil)) {
				if err := s.probe(jumps == mostJumps); err != nil || s.Failure != nil {
					return err
				}
			}
			s.retreat(before, tethered, jumps)
			continue
		}
		if s.latest = r; s.restsOnSuspect(r) {
			s.Failure = errors.New("the likelihood has no maximum: the targets are on the edge of what these statistics can be together, which sends " +
				s.suspects + "; drop one of these terms")
			return nil
		}
		if s.findEnds(r) {
			before = nil
			continue
		}
		if r.Stop == mcmc.Exhausted && !final && !s.Taper && s.tether > 0.06 {
			s.tether /= 3
			s.taper, s.memory = s.taperOf(s.tether), nil
		}
		if r.Stop == mcmc.Exhausted && final {
			if stalls++; stalls > mostStalls || at == last {
				s.Failure = s.notMixing(r)
				return nil
			}
		}
		near := r.distance <= max(0.5, 4*r.noise) && r.share == 1
		if at == last && final {
			near = before != nil && r.RHat <= mcmc.LargestRHat && r.share > 0.1 && r.distance <= allowed(r, before) && !s.leansOnEdge(r)
		}
		s.move(r.coef, r.step, r.share)
		if before = r; !near || (r.Stop == mcmc.Exhausted && final) {
			continue
		}
		if at == last {
			if s.releaseDecays(); final {
				return s.checkVariation(r)
			}
			return nil
		}
		if at++; at == last {
			if err := s.probe(false); err != nil || s.Failure != nil {
				return err
			}
			s.pool.Restart(s.start, s.start, s.sparse, s.dense)
		}
	}
	if final {
		s.Failure = s.notSettling()
	}
	return nil
}

// allowed returns the distance that the Monte Carlo errors of two rounds exceed about
// once in a thousand times: the first set the coefficients, and the second checks them.
// The first counts for more, since its step also has the error of its covariance.
func allowed(r, before *round) float64 {
	free := float64(max(len(r.system.params), 1))
	return (r.noise + 1.5*min(before.noise, free/levels[len(levels)-2].ess)) * (1 + 3*math.Sqrt(2/free) + 5/free)
}

// retreat takes back most of the last step. With none to take back, it goes some way
// towards the model of independent edges, which is always stable.
func (s *search) retreat(before, tethered *round, jumps int) {
	s.pool.Restart(s.start)
	if before != nil {
		before.share /= 3
		s.move(before.coef, before.step, before.share)
		return
	}
	step, share := difference(s.base, s.coef), 0.5
	for _, d := range s.decays {
		step[d.param] = 0
	}
	if tethered != nil {
		var variance float64
		for p, x := range step {
			variance += x * kernel.Dot(step, tethered.covariance[p*len(step):])
		}
		share = min(share, math.Pow(2, float64(jumps-1))/math.Sqrt(variance))
	}
	s.move(s.coef, step, share)
}
