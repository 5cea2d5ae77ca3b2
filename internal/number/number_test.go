package number

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestForms(t *testing.T) {
	for _, c := range []struct {
		x          float64
		text, json string
	}{
		{math.Copysign(0, -1), "0", "0"},
		{-2.5, "-2.5", "-2.5"},
		{499999500000, "499999500000", "499999500000"},
		{1e300, "1e+300", "1e+300"},
		{math.Inf(1), "Inf", `"Inf"`},
		{math.Inf(-1), "-Inf", `"-Inf"`},
		{math.NaN(), "", "null"},
	} {
		data, err := json.Marshal(Float(c.x))
		if err != nil || string(data) != c.json || Float(c.x).String() != c.text {
			t.Errorf("%v: got %q and %s (%v), want %q and %s", c.x, Float(c.x), data, err, c.text, c.json)
		}
	}
}

func TestJSONKeepsEveryDigit(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	want := []float64{math.Inf(1), math.Inf(-1), math.NaN(), 1e17, 1e17 - 16, 5e-324}
	for range 1000 {
		want = append(want, math.Float64frombits(r.Uint64()))
	}
	data, err := json.Marshal(Convert[Float](want))
	if err != nil {
		t.Fatal(err)
	}
	var got []Float
	if err := json.Unmarshal(data, &got); err != nil {
		t.Fatal(err)
	}
	if slices.Compare(Convert[float64](got), want) != 0 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestOtherValuesAreRefused(t *testing.T) {
	for _, data := range []string{`"many"`, `""`, `true`, `[1]`} {
		if err := json.Unmarshal([]byte(data), new(Float)); err == nil {
			t.Errorf("%s was read as a number", data)
		}
	}
}

func TestConvertKeepsNil(t *testing.T) {
	if Convert[Float]([]float64(nil)) != nil || Convert[Float]([]float64{}) == nil {
		t.Error("nil and empty slices were confused")
	}
}
