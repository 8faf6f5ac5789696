package search

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"laris/sim"
	"laris/sim/history"
	"laris/sim/scenario"
	"laris/sim/search/internal/bfs"
)

// A Coverage records which places of some models have been reached, and by
// which runs. The zero value is empty. It is not safe for concurrent use.
type Coverage struct {
	Sites   []sim.Site
	Reached []bool // by site

	numbers  map[siteKey]int
	models   map[*sim.Source]map[sim.Pos][]int // by main source, the sites at each place
	examples []example
}

// A siteKey is the same for each loading of a model.
type siteKey struct {
	file, kind, name string
	offset           int
}

// An example is a run, and the sites that it reaches.
type example struct {
	problem *Problem
	trace   Trace
	sites   []int
}

func sitesOf(m sim.Model) []sim.Site {
	if coverable, ok := m.(sim.Coverable); ok {
		return coverable.Sites()
	}
	return nil
}

func indexSites(m sim.Model) map[sim.Pos][]int {
	index := map[sim.Pos][]int{}
	for i, site := range sitesOf(m) {
		index[site.Pos] = append(index[site.Pos], i)
	}
	return index
}

// include adds the sites of a model, and returns their numbers by place.
func (c *Coverage) include(m sim.Model) map[sim.Pos][]int {
	var main *sim.Source
	if sources := m.Info().Sources; len(sources) > 0 {
		main = sources[0]
	}
	if index, known := c.models[main]; known {
		return index
	}
	if c.models == nil {
		c.models, c.numbers = map[*sim.Source]map[sim.Pos][]int{}, map[siteKey]int{}
	}
	index := map[sim.Pos][]int{}
	for _, site := range sitesOf(m) {
		key := siteKey{site.Pos.File(), site.Kind, site.Name, site.Pos.Offset}
		if whole, err := filepath.Abs(key.file); err == nil {
			key.file = whole
		}
		number, known := c.numbers[key]
		if !known {
			number = len(c.Sites)
			c.numbers[key] = number
			c.Sites, c.Reached = append(c.Sites, site), append(c.Reached, false)
		}
		index[site.Pos] = append(index[site.Pos], number)
	}
	c.models[main] = index
	return index
}

// AddRun adds what every branch of a run reaches.
func (c *Coverage) AddRun(ctx context.Context, run *scenario.Run) error {
	for _, leaf := range run.History.Leaves() {
		if err := c.addTrace(ctx, bareProblem(run, leaf), Trace{Loop: NoLoop}); err != nil {
			return err
		}
	}
	return nil
}

func (c *Coverage) addTrace(ctx context.Context, p *Problem, t Trace) error {
	index, visited := c.include(p.model), map[int]bool{}
	e := example{problem: p, trace: t}
	var trace sim.Trace
	note := func(history.Point, sim.State) error {
		for i := range trace.Events {
			for _, site := range index[trace.Events[i].Pos] {
				if !visited[site] {
					visited[site], c.Reached[site], e.sites = true, true, append(e.sites, site)
				}
			}
		}
		return nil
	}
	err := p.tree.Walk(ctx, history.Root, p.at, &trace, note)
	s := p.tree.State(p.at)
	for i := 0; i < len(t.Steps) && err == nil; i++ {
		trace.Reset()
		if s, err = p.model.Step(ctx, s, t.Steps[i], &trace); err == nil {
			err = note(p.at, s)
		}
	}
	c.examples = append(c.examples, e)
	return err
}

// addSearch adds a run for each site that a search has visited. It takes the
// deepest first, since the way to those passes many others.
func (c *Coverage) addSearch(ctx context.Context, p *Problem, s *bfs.Search) error {
	if err := c.addTrace(ctx, p, Trace{Loop: NoLoop}); err != nil {
		return err
	}
	sites, index, first := sitesOf(p.model), c.include(p.model), len(p.set.Properties)
	var visited []int
	for i := range sites {
		if s.DecidedAt(first+i) >= 0 {
			visited = append(visited, i)
		}
	}
	slices.SortStableFunc(visited, func(a, b int) int { return cmp.Compare(s.DecidedAt(first+b), s.DecidedAt(first+a)) })
	for _, i := range visited {
		if c.Reached[index[sites[i].Pos][0]] {
			continue
		}
		t, err := s.Trace(ctx, first+i)
		if err == nil {
			err = c.addTrace(ctx, p, Trace{Steps: t.Steps, Loop: NoLoop})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Scenarios returns few runs that together reach all that has been reached.
func (c *Coverage) Scenarios(ctx context.Context) ([]*scenario.Run, error) {
	var runs []*scenario.Run
	for _, e := range c.fewExamples() {
		heading := fmt.Sprintf("A run that reaches %d of the %d places.", len(e.sites), len(c.Sites))
		run, err := e.problem.Recording(ctx, heading, e.trace)
		if err != nil {
			return nil, err
		}
		runs = append(runs, run)
	}
	return runs, nil
}

// fewExamples takes the example that adds most until none adds anything, and
// then drops those that the later ones have made needless.
func (c *Coverage) fewExamples() []example {
	var chosen []example
	times := make([]int, len(c.Sites))
	for {
		best, most := example{}, 0
		for _, e := range c.examples {
			gain := 0
			for _, site := range e.sites {
				if times[site] == 0 {
					gain++
				}
			}
			if gain > most {
				best, most = e, gain
			}
		}
		if most == 0 {
			break
		}
		chosen = append(chosen, best)
		for _, site := range best.sites {
			times[site]++
		}
	}
	return slices.DeleteFunc(chosen, func(e example) bool {
		if slices.ContainsFunc(e.sites, func(site int) bool { return times[site] == 1 }) {
			return false
		}
		for _, site := range e.sites {
			times[site]--
		}
		return true
	})
}
