package figure

import (
	"cmp"
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// scale leaves a share of the range free at each end.
func scale(axis *plot.Axis, logarithmic bool, room float64) {
	switch {
	case axis.Min > axis.Max: // There is nothing to draw.
		axis.Min, axis.Max = 0, 1
	case logarithmic && axis.Max > 10*axis.Min:
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.LogTicks{Prec: 6}
		if axis.Max > 1e4*axis.Min {
			axis.Tick.Marker = plot.TickerFunc(decades)
		}
	default:
		width := axis.Max - axis.Min
		if width <= 1e-9*math.Abs(axis.Max) {
			width, room = cmp.Or(math.Abs(axis.Max), 10), 0.1
		}
		axis.Min, axis.Max = axis.Min-room*width, axis.Max+room*width
	}
}

// roundTicks are 1, 2 or 5 times a power of ten apart, with short labels at any size.
type roundTicks struct {
	most  float64
	whole bool
}

func (t roundTicks) Ticks(lo, hi float64) (ticks []plot.Tick) {
	step := math.Pow(10, math.Floor(math.Log10((hi-lo)/t.most)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (hi-lo)/step > t.most {
			step *= factor
		}
	}
	if t.whole {
		step = math.Ceil(step)
	}
	for k := math.Ceil(lo/step - 1e-9); k*step <= hi+1e-9*step && len(ticks) < 12; k++ {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(k*step+0, 'g', 12, 64), 64)
		ticks = append(ticks, plot.Tick{Value: max(lo, min(k*step, hi)), Label: tickLabel(rounded)})
	}
	return ticks
}

// decades marks about five powers of ten.
func decades(lo, hi float64) (ticks []plot.Tick) {
	step := math.Ceil(math.Log10(hi/lo) / 5)
	for power := step * math.Ceil(math.Log10(lo)/step); math.Pow(10, power) <= hi; power += step {
		ticks = append(ticks, plot.Tick{Value: math.Pow(10, power), Label: tickLabel(math.Pow10(int(power)))})
	}
	return ticks
}

// tickLabel writes millions as M, and thousands of them as G.
func tickLabel(x float64) string {
	for k, unit := range []float64{1e9, 1e6} {
		if size := math.Abs(x); size >= unit && size < 1e12 {
			return strconv.FormatFloat(x/unit, 'g', 10, 64) + "GM"[k:k+1]
		}
	}
	return strconv.FormatFloat(x, 'g', 12, 64)
}
