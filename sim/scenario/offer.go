package scenario

import (
	"regexp"
	"strconv"
	"strings"

	"laris/sim"
)

// An Offer is something that the environment may do in a random run or a search.
type Offer struct {
	Choice   sim.Choice
	Times    int  // how often, or Unlimited
	WhenIdle bool // only while nothing is pending
	Pos      sim.Pos
}

// Unlimited is the Times of an offer that can be used for ever.
const Unlimited = -1

// maxTimes is the largest N in "times N".
const maxTimes = 1_000_000

var (
	offerTimes = regexp.MustCompile(`\s+times\s+(\S+)$`)
	offerIdle  = regexp.MustCompile(`\s+when\s+idle$`)
)

// Offers returns the offers that are made on the way to the cursor.
func (r *Run) Offers() ([]Offer, sim.Diagnostics) {
	var offers []Offer
	var findings sim.Diagnostics
	for _, c := range r.ClausesOf("offer") {
		if !r.History.Leads(c.At, r.History.Here()) {
			continue
		}
		offer, err := ParseOffer(r.Model(), c)
		if err != nil {
			findings.Add(diagnose(c.Pos, err))
			continue
		}
		offers = append(offers, offer)
	}
	return offers, findings
}

// ParseOffer reads an "offer" clause.
func ParseOffer(m sim.Model, c Clause) (Offer, error) {
	offer := Offer{Times: Unlimited, Pos: c.Pos}
	text := c.Text
	for {
		if at := offerIdle.FindStringIndex(text); at != nil && !offer.WhenIdle {
			offer.WhenIdle, text = true, text[:at[0]]
			continue
		}
		at := offerTimes.FindStringSubmatchIndex(text)
		if at == nil || offer.Times != Unlimited {
			break
		}
		times, err := strconv.Atoi(text[at[2]:at[3]])
		if err != nil || times < 0 || times > maxTimes {
			return offer, sim.Errorf(c.Pos.Add(at[2]), "expected a number from 0 to %d after times", maxTimes)
		}
		offer.Times, text = times, text[:at[0]]
	}
	if strings.TrimSpace(text) == "" {
		return offer, sim.Errorf(c.Pos, "expected what the environment may do, as in: offer tick times 2")
	}
	if name, times, err := split(text, c.Pos).repetitions(); err == nil && name == "tick" {
		if times != 1 {
			return offer, sim.Errorf(c.Pos, "ticks are offered one at a time: write offer tick times %d", times)
		}
		text = name
	}
	var err error
	if offer.Choice, err = m.Parse(text); err != nil {
		return offer, diagnose(c.Pos, err)
	}
	if offer.Choice.Kind() == sim.Internal && text != "tick" {
		return offer, sim.Errorf(c.Pos, "%q is the system's own move: only what the environment does can be offered", offer.Choice)
	}
	return offer, nil
}
