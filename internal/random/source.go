// Package random is the generator of the inner loops. A call through math/rand would cost more than their own work.
package random

import (
	"math/bits"

	"github.com/gibbsnet/gibbs/internal/work"
)

// Source is the generator xoshiro256++. Its state must not be all 0.
type Source struct{ A, B, C, D uint64 }

// New returns the stream of one task of one draw.
func New(seed uint64, draw, task int) (s Source) {
	s.A, s.B = work.Stream(seed, draw, 2*task)
	s.C, s.D = work.Stream(seed, draw, 2*task+1)
	return s
}

func (s Source) step() (word uint64, next Source) {
	c, d := s.C^s.A, s.D^s.B
	return bits.RotateLeft64(s.A+s.D, 23) + s.A, Source{s.A ^ d, s.B ^ c, c ^ s.B<<17, bits.RotateLeft64(d, 45)}
}

// Uint64 returns 64 random bits.
func (s *Source) Uint64() (word uint64) {
	word, *s = s.step()
	return word
}

func unit(word uint64) float64 { return float64(int64(word>>11)) * 0x1p-53 }

// Uniform returns a number from 0 up to 1, but not 1.
func (s *Source) Uniform() float64 { return unit(s.Uint64()) }

// Below returns one of n numbers, and the random bits that are left.
func (s *Source) Below(n int) (number int32, rest uint64) {
	high, low := bits.Mul64(s.Uint64(), uint64(n))
	return int32(high), low
}
