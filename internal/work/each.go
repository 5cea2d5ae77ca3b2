package work

import "sync"

// Each runs tasks 0 to n−1. A task is first computed, beside others, and then merged, alone and in the order of the
// tasks: floating-point sums so come out the same on any number of threads. It has a state to itself until then.
// States come from start, at most one for each thread, and are used again.
// Each stops at the first error from merge, or when the context ends.
func Each[S any](r Runner, n int, start func() S, compute func(S, int), merge func(S, int) error) error {
	return EachAhead(r, n, 0, start, compute, merge)
}

// EachAhead is [Each] with so many more states. While they last, a thread that has finished before its turn goes on to another task.
func EachAhead[S any](r Runner, n, spare int, start func() S, compute func(S, int), merge func(S, int) error) error {
	var (
		mu           sync.Mutex
		freed        = sync.NewCond(&mu)
		threads      = r.Workers()
		next, merged int
		idle         []S
		finished     = map[int]S{}
		err          error
	)
	worker := func() {
		mu.Lock()
		defer mu.Unlock()
		for err == nil && next < n {
			if next-merged >= threads+spare {
				freed.Wait()
				continue
			}
			if err = r.Context.Err(); err != nil {
				break
			}
			var state S
			task, isNew := next, len(idle) == 0
			if next++; !isNew {
				state, idle = idle[len(idle)-1], idle[:len(idle)-1]
			}
			if mu.Unlock(); isNew {
				state = start()
			}
			compute(state, task)
			mu.Lock()
			finished[task] = state
			for state, due := finished[merged]; due && err == nil; state, due = finished[merged] {
				delete(finished, merged)
				err = merge(state, merged)
				merged, idle = merged+1, append(idle, state)
				r.Report(merged, n)
			}
			freed.Broadcast()
		}
		freed.Broadcast()
	}
	var others sync.WaitGroup
	for range min(threads, n) - 1 {
		others.Go(worker)
	}
	worker()
	others.Wait()
	if err == nil {
		err = r.Context.Err() // A task may have been cut short.
	}
	return err
}
