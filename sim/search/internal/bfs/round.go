package bfs

import (
	"context"

	"laris/sim"
	"laris/sim/search/internal/ltl"
	"laris/sim/search/internal/parallel"
)

// The sizes of a round and of its blocks do not depend on the workers.
const (
	roundStates = 4096
	roundBlocks = 16
)

// round expands the states from first up to end, and leaves their successors
// pending. It commits those of the round before meanwhile.
func (s *Search) round(ctx context.Context, first, end int) error {
	size := (end - first + roundBlocks - 1) / roundBlocks
	blocks := s.prepare((end - first + size - 1) / size)
	for widened := true; widened; {
		s.makeRoom()
		parallel.Each(len(s.workers), 1+len(blocks), func(worker, job int) {
			if i := job - 1; i >= 0 {
				s.workers[worker].fill(ctx, blocks[i], first+i*size, min(first+(i+1)*size, end))
			} else {
				s.commitPending()
			}
		})
		widened = false
		for _, b := range blocks {
			if b.err != nil {
				return b.err
			}
			widened = s.states.Widen(b.batch) || widened
		}
	}
	if s.Reduced && (s.space.(sim.ReducibleSpace).Revise() || s.unreducible.Load()) {
		return errRestart
	}
	for _, b := range blocks {
		s.recordFindings(b)
	}
	s.pending = blocks
	return nil
}

// prepare returns the blocks for a round, and makes the workers for them.
func (s *Search) prepare(count int) []*block {
	for len(s.workers) < min(max(s.task.Workers, 1), count) {
		s.workers = append(s.workers, s.newWorker())
	}
	// A lone worker has committed the pending blocks before it fills any.
	if len(s.workers) > 1 {
		s.blocks, s.spare = s.spare, s.blocks
	}
	for len(s.blocks) < count {
		s.blocks = append(s.blocks, &block{batch: s.states.NewBatch(), noted: make([]bool, len(s.findings))})
	}
	return s.blocks[:count]
}

// makeRoom keeps the stored states from moving while the pending ones are committed.
func (s *Search) makeRoom() {
	more := 0
	for _, b := range s.pending {
		more += b.batch.Len()
	}
	s.states.Grow(more)
}

func (s *Search) recordFindings(b *block) {
	for _, f := range b.findings {
		s.record(f)
	}
	for _, limit := range b.limits {
		if s.Limits[limit.property] == nil {
			s.Limits[limit.property] = limit.err
		}
	}
}

// commitPending writes nothing that a worker reads.
func (s *Search) commitPending() {
	transitions := s.Transitions
	for _, b := range s.pending {
		s.cut(b.cut)
		if !s.states.Commit(b.batch, s.task.MaxStates) {
			s.cut(s.stateLimit())
		}
		transitions += b.transitions
		if s.task.KeepGraph {
			s.extendGraph(b)
		}
	}
	s.pending, s.States, s.Transitions = nil, s.states.Len(), transitions

	gauge := s.task.Gauge
	gauge.States.Store(int64(s.States))
	gauge.Transitions.Store(s.Transitions)
	gauge.Depth.Store(int64(s.Depth))
	gauge.Mapped.Store(s.states.Mapped())
}

func (s *Search) extendGraph(b *block) {
	for _, end := range b.edgeEnds {
		s.graph.First = append(s.graph.First, len(s.graph.Edges)+end)
	}
	for _, e := range b.edges {
		if e.To != ltl.Nowhere {
			e.To = b.batch.ID(e.To)
		}
		s.graph.Edges = append(s.graph.Edges, e)
	}
	s.valuations = append(s.valuations, b.valuations...)
}
