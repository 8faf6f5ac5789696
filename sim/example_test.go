package sim_test

import (
	"context"
	"fmt"
	"log"

	"laris/sim"
	"laris/sim/laris"
)

const lamp = `
LSC lamp () =
  vars Lit:Bool
  initial skip
  mes inf? SWITCH(On:Bool) = Lit:= On; Log |> log ! LIT(Lit)
  panic skip
System demo = External components = {} External ports = {}
  L lamp()`

// This loads a model, gives it an input, and takes pending steps until it is idle.
func Example() {
	model, findings := laris.Language.Load(sim.Request{Sources: []*sim.Source{sim.NewSource("lamp.laris", lamp)}})
	if model == nil {
		log.Fatal(findings.Render())
	}
	choice, err := model.Parse("send L inf SWITCH(true)")
	if err != nil {
		log.Fatal(err)
	}

	state := model.Initial()
	trace := sim.Trace{Skip: ^sim.KindsOf(sim.Assign, sim.Output)}
	for pending := true; pending; choice, pending = sim.Pending(model, state) {
		if state, err = model.Step(context.Background(), state, choice, &trace); err != nil {
			log.Fatal(err)
		}
	}
	for _, event := range trace.Events {
		fmt.Printf("%s: %s\n", event.Pos, &event)
	}

	// States are immutable, so the first one is still there to be read.
	lit, _ := model.Lookup("L.Lit")
	fmt.Println(lit.Read(model.Initial()), "then", lit.Read(state))

	// Output:
	// lamp.laris:5:30: L.Lit := true
	// lamp.laris:5:40: L -> Log log LIT(true)
	// false then true
}
