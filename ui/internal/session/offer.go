package session

import (
	"laris/sim"
	"laris/sim/scenario"
)

// An Offer is an offer of the scenario as it stands at one moment. By hand it
// can always be taken; a random step takes it only while it is open.
type Offer struct {
	scenario.Offer
	Left int // how often it can still be used, or scenario.Unlimited
	Open bool
}

func offersAt(run *scenario.Run, m *Moment) []Offer {
	_, pending := sim.Pending(m.Model, m.State)
	var offers []Offer
	for _, clause := range run.ClausesOf("offer") {
		parsed, err := scenario.ParseOffer(m.Model, clause)
		if err != nil || !run.History.Leads(clause.At, m.Point) {
			continue // a faulty one is reported when the scenario is opened
		}
		offer := Offer{Offer: parsed, Left: parsed.Times}
		name := parsed.Choice.String()
		for step := m.Step; offer.Left > 0 && step.Point != clause.At; step = run.History.Step(step.Parent) {
			if step.Choice.Kind() == parsed.Choice.Kind() && step.Choice.String() == name {
				offer.Left--
			}
		}
		offer.Open = offer.Left != 0 && (!offer.WhenIdle || !pending)
		offers = append(offers, offer)
	}
	return offers
}
