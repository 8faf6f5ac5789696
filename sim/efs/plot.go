package efs

import (
	"context"
	"math"
	"slices"

	"laris/sim"
	"laris/sim/efs/internal/curve"
	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/vm"
)

const (
	usualStretch = 5000 // of a plot in which nothing tells where to stop
	farAway      = 1e7  // from here on, a place stands for "never" or "unknown"
)

func plottable(t *dict.Type) bool {
	return len(t.Params) == 1 && t.Params[0].Type.Precise && t.Result.Numeric()
}

// plotter samples a function of one number, as a graph if it can be drawn so.
func (v *view) plotter(t *dict.Type, function vm.Value) func() (sim.Plot, error) {
	return func() (sim.Plot, error) {
		plot := sim.Plot{XLabel: "x", YLabel: t.Name, To: usualStretch}
		if len(t.Params) == 1 {
			plot.XLabel, plot.YLabel = t.Params[0].Type.Name, t.Result.Name
			if x := t.Params[0].Type; x.Kind == dict.RangeType && x.Max > 0 {
				plot.To = min(plot.To, x.Max)
			}
			if top := t.Params[0].Type.Literal("MaxSpeed"); top != nil && top.Value > 0 {
				plot.To = top.Value
			}
		}
		var g curve.Graph
		_, err := v.run(context.Background(), v.heap, nil, func(m *vm.Machine) { g = m.Graph(nil, function, 0) })
		at := g.At
		if err == nil && len(g) > 0 {
			plot.To = stretchOf(g, plot.To)
		} else if at, err = v.sampler(function, plot.To); err != nil {
			return plot, err
		}
		plot.At = func(x float64) float64 { return shown(t.Result, at(x)) }
		return plot, nil
	}
}

// stretchOf returns a place somewhat past the last at which a graph changes.
func stretchOf(g curve.Graph, otherwise float64) float64 {
	const margin = 1.15
	for _, p := range slices.Backward(g) {
		for _, edge := range []float64{p.End, p.Start} {
			if edge > 0 && edge < farAway {
				return edge * margin
			}
		}
	}
	return otherwise
}

// sampler calls a function point by point. It is an error if it has no value anywhere.
func (v *view) sampler(function vm.Value, to float64) (func(float64) float64, error) {
	sample := func(x float64) (y float64, err error) {
		y = math.NaN()
		_, err = v.run(context.Background(), v.heap, nil, func(m *vm.Machine) { y = m.At(nil, function, x, 0) })
		return y, err
	}
	var err error
	for _, x := range []float64{0, to / 100, to / 2} {
		if _, err = sample(x); err == nil {
			break
		}
	}
	return func(x float64) float64 {
		y, _ := sample(x) // a gap in the plot
		return y
	}, err
}

// shown leaves out the special values that stand for no number.
func shown(t *dict.Type, y float64) float64 {
	for _, name := range []string{"NA", "Infinity", "Unknown", "Indefinite"} {
		if literal := t.Literal(name); literal != nil && literal.Value == y {
			return math.NaN()
		}
	}
	return y
}
