package random

import (
	"math"
	"testing"
)

func TestLayersReachTheTop(t *testing.T) {
	area, last := (tailStart+1)*math.Exp(-tailStart), widths[layers-1]
	if got := last * -math.Expm1(-last); math.Abs(got/area-1) > 1e-9 {
		t.Errorf("the highest layer has an area of %g, and the others %g", got, area)
	}
}

// Bins of equal chance see the bulk, and bins of equal width the tail.
func TestExponentialsFollowTheirLaw(t *testing.T) {
	const bins = 4000
	s, x := New(1, 2, 3), make([]float64, 8_000_000)
	s.Exponentials(x)
	var byChance [bins]float64
	var byWidth [13]float64
	for _, value := range x {
		byChance[int(bins*-math.Expm1(-value))]++
		byWidth[min(int(value), len(byWidth)-1)]++
	}
	mean, chi := float64(len(x))/bins, 0.0
	for _, count := range byChance {
		chi += (count - mean) * (count - mean) / mean
	}
	if math.Abs(chi-bins) > 4*math.Sqrt(2*bins) {
		t.Errorf("χ² is %.0f on %d bins", chi, bins)
	}
	for k, beyond := len(byWidth)-1, 0.0; k > 0; k-- {
		want := float64(len(x)) * math.Exp(-float64(k))
		if beyond += byWidth[k]; math.Abs(beyond-want) > 4*math.Sqrt(want) {
			t.Errorf("%g are beyond %d, want about %.0f", beyond, k, want)
		}
	}
}

func BenchmarkExponentials(b *testing.B) {
	s, x := New(0, 0, 0), make([]float64, 128)
	for b.Loop() {
		s.Exponentials(x)
	}
}
