// Package parallel shares out numbered jobs among goroutines.
package parallel

import (
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// Each starts the jobs from 0 up to count, in order, and waits for them. The
// caller is worker 0. A panic in a job is raised again in the caller, which may
// have a terminal to restore.
func Each(workers, count int, job func(worker, i int)) {
	var (
		next  atomic.Int64
		fault atomic.Pointer[string]
		group sync.WaitGroup
	)
	work := func(worker int) {
		defer func() {
			if cause := recover(); cause != nil {
				fault.Store(new(fmt.Sprintf("%v\n\n%s", cause, debug.Stack())))
			}
		}()
		for i := int(next.Add(1)) - 1; i < count && fault.Load() == nil; i = int(next.Add(1)) - 1 {
			job(worker, i)
		}
	}
	for worker := 1; worker < min(workers, count); worker++ {
		group.Go(func() { work(worker) })
	}
	work(0)
	group.Wait()
	if text := fault.Load(); text != nil {
		panic(*text)
	}
}
