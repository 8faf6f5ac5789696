package scenario

import "laris/sim"

func (l Loader) loadSystem(setup Setup) (sim.Model, sim.Diagnostics, error) {
	if len(setup.Wiring) > 0 {
		return nil, nil, sim.Errorf(setup.Wiring[0].Pos, "wiring is not supported")
	}
	return l.loadModel(setup.Files, setup.Settings)
}
