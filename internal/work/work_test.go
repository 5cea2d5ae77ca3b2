package work

import (
	"context"
	"errors"
	"runtime"
	"testing"
)

func TestTasksMergeInOrder(t *testing.T) {
	for threads := 1; threads <= 5; threads++ {
		next := 0
		err := Each(Runner{Context: t.Context(), Threads: threads}, 200,
			func() *int { return new(int) },
			func(square *int, task int) {
				for range task % 7 {
					runtime.Gosched()
				}
				*square = task * task
			},
			func(square *int, task int) error {
				if task != next || *square != task*task {
					t.Errorf("turn %d merged task %d with value %d", next, task, *square)
				}
				next++
				return nil
			})
		if err != nil || next != 200 {
			t.Errorf("%d threads: %d tasks, error %v", threads, next, err)
		}
	}
}

func TestStopsEarly(t *testing.T) {
	full := errors.New("disk full")
	for _, want := range []error{full, context.Canceled} {
		ctx, cancel := context.WithCancel(t.Context())
		merged := 0
		err := Each(Runner{Context: ctx, Threads: 3}, 1000, func() int { return 0 }, func(int, int) {},
			func(_, task int) error {
				if merged++; task < 10 {
					return nil
				}
				if errors.Is(want, full) {
					return full
				}
				cancel()
				return nil
			})
		cancel()
		if !errors.Is(err, want) || merged > 14 {
			t.Errorf("got %v after %d tasks, want %v", err, merged, want)
		}
	}
}
