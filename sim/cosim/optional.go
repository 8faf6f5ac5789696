package cosim

import (
	"context"
	"iter"
	"math/rand/v2"
	"slices"
	"strings"

	"laris/sim"
)

// The system can do what its leader can. Names and sites are all members'.

func (s *system) Grains() []string {
	if grained, ok := s.lead().(sim.Grained); ok {
		return grained.Grains()
	}
	return nil
}

func (s *system) Grain() string { return sim.GrainOf(s.lead()) }

func (s *system) AtGrain(grain string) (sim.Model, bool) {
	lead, err := sim.AtGrain(s.lead(), grain)
	if err != nil {
		return nil, false
	}
	other := *s
	other.members = slices.Clone(s.members)
	other.members[leader].model = lead
	return &other, true
}

func (s *system) Pending(st sim.State) (sim.Choice, bool) { return sim.Pending(s.lead(), leading(st)) }

func (s *system) NextExpiry(st sim.State) (int, bool) {
	if clocked, ok := s.lead().(sim.Clocked); ok {
		return clocked.NextExpiry(leading(st))
	}
	return 0, false
}

func (s *system) varied(c sim.Choice) (sim.Varied, bool) {
	_, foreign := c.(partnerChoice)
	varied, ok := s.lead().(sim.Varied)
	return varied, ok && !foreign
}

func (s *system) Variants(ctx context.Context, st sim.State, c sim.Choice) iter.Seq2[sim.Choice, error] {
	if varied, ok := s.varied(c); ok {
		return varied.Variants(ctx, leading(st), c)
	}
	return func(func(sim.Choice, error) bool) {}
}

func (s *system) DrawVariant(ctx context.Context, st sim.State, c sim.Choice, rng *rand.Rand) (sim.Choice, error) {
	if varied, ok := s.varied(c); ok {
		return varied.DrawVariant(ctx, leading(st), c, rng)
	}
	return c, nil
}

func (s *system) Complete(st sim.State, line string) sim.Completion {
	i, rest := s.addressed(line)
	var completion sim.Completion
	if completer, ok := s.members[i].model.(sim.Completer); ok {
		completion = completer.Complete(st.(state)[i], rest)
	}
	completion.Start += len(line) - len(rest)
	if i != leader {
		return completion
	}
	for _, m := range s.members[1:] {
		if strings.HasPrefix(m.name, line) {
			completion.Start = 0
			completion.Candidates = append(slices.Clip(completion.Candidates), sim.Candidate{Text: m.name + ": ", Detail: "an input to " + m.name})
		}
	}
	return completion
}

func (s *system) Domain(name string) ([]sim.Value, bool) {
	i, rest := s.owner(name)
	if quantifiable, ok := s.members[i].model.(sim.Quantifiable); ok {
		return quantifiable.Domain(rest)
	}
	return nil, false
}

func (s *system) Domains() []string {
	var names []string
	for _, m := range s.members {
		if quantifiable, ok := m.model.(sim.Quantifiable); ok {
			for _, name := range quantifiable.Domains() {
				names = append(names, m.path(name))
			}
		}
	}
	return names
}

func (s *system) Signatures() []sim.Signature { return sim.Signatures(s.lead()) }

func (s *system) Sites() []sim.Site {
	var sites []sim.Site
	for _, m := range s.members {
		if coverable, ok := m.model.(sim.Coverable); ok {
			sites = append(sites, coverable.Sites()...)
		}
	}
	return sites
}
