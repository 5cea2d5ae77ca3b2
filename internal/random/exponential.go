package random

import "math"

// Marsaglia and Tsang's ziggurat covers the density e^−x with layers of equal area. The lowest is a
// rectangle that reaches to tailStart, with the tail beyond; that value makes the highest end at x = 0.
const (
	layers    = 1024
	tailStart = 9.25616454426554368669535
)

// widths has those of the layers from the lowest up, and then 0. The lowest is as wide as holds its tail too.
var widths = func() (w [layers + 1]float64) {
	area := (tailStart + 1) * math.Exp(-tailStart)
	w[0], w[1] = tailStart+1, tailStart
	for k := 2; k < layers; k++ {
		w[k] = -math.Log(math.Exp(-w[k-1]) + area/w[k-1])
	}
	return w
}()

// Exponentials fills x with variates of mean 1. Each has 53 random bits; those of math/rand have 32,
// too few to pick among a trillion pairs.
func (s *Source) Exponentials(x []float64) {
	state := *s // A copy whose address is never taken stays in registers.
	for i := range x {
		var word uint64
		word, state = state.step()
		layer := word % layers
		if x[i] = unit(word) * widths[layer]; x[i] >= widths[layer+1] { // 0.6% of the time
			*s = state
			x[i] = s.nearCurve(layer, x[i])
			state = *s
		}
	}
	*s = state
}

// Exponential returns one such variate.
func (s *Source) Exponential() float64 {
	var x [1]float64
	s.Exponentials(x[:])
	return x[0]
}

// nearCurve settles a point that lies beyond the layer above its own.
func (s *Source) nearCurve(layer uint64, x float64) float64 {
	if layer == 0 {
		return tailStart + s.Exponential()
	}
	if bottom, top := math.Exp(-widths[layer]), math.Exp(-widths[layer+1]); bottom+s.Uniform()*(top-bottom) < math.Exp(-x) {
		return x
	}
	return s.Exponential()
}
