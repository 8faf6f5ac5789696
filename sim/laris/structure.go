package laris

import (
	"slices"

	"laris/sim"
	"laris/sim/laris/internal/data"
	"laris/sim/laris/internal/program"
)

func (y *system) symbolTypes() []*data.Type {
	return append(slices.Clip(y.Enumerations), y.ComponentType, y.PortType)
}

// Domain returns the values of a type of symbols, or the components of an LSC.
// A type wins over an LSC of the same name.
func (y *system) Domain(name string) (values []sim.Value, ok bool) {
	for _, t := range y.symbolTypes() {
		if t.Name == name {
			return slices.Clone(t.Public.Members), true
		}
	}
	for _, c := range y.Components {
		if c.LSC.Name == name {
			values = append(values, sim.Symbol(c.Name))
		}
	}
	return values, slices.ContainsFunc(y.LSCs, func(l *program.LSC) bool { return l.Name == name })
}

func (y *system) Domains() (names []string) {
	for _, t := range y.symbolTypes() {
		names = append(names, t.Name)
	}
	for _, lsc := range y.LSCs {
		names = append(names, lsc.Name)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func (y *system) Signatures() (signatures []sim.Signature) {
	for _, telegram := range y.Program.Signatures {
		signature := sim.Signature{Name: telegram.Name}
		if telegram.Owner != nil {
			signature.Class = telegram.Owner.Name
		}
		for _, param := range telegram.Params {
			signature.Params = append(signature.Params, sim.Field{Name: param.Name, Type: param.Type.Public})
		}
		signatures = append(signatures, signature)
	}
	return signatures
}

// Sites lists the flows, with the initial and panic clauses, and all statements.
func (y *system) Sites() (sites []sim.Site) {
	for _, lsc := range y.LSCs {
		for _, body := range lsc.Bodies {
			if !body.IsProc {
				sites = append(sites, sim.Site{Kind: "flow", Name: lsc.Name + ": " + body.Name, Pos: body.Pos})
			}
			for s := range program.Walk(body.Stmts) {
				sites = append(sites, sim.Site{Kind: "statement", Name: lsc.Name + ": " + s.Text, Pos: s.Pos})
			}
		}
	}
	return sites
}

// Layout has a link for each component that a parameter names. Its FromPort is
// the parameter, with the index if that is an array.
func (y *system) Layout() (layout sim.Layout) {
	linked := map[string]bool{}
	for _, c := range y.Components {
		layout.Elements = append(layout.Elements, sim.Element{Name: c.Name, Class: c.LSC.Name})
		for _, link := range y.links(c) {
			layout.Links, linked[link.To] = append(layout.Links, link), true
		}
	}
	for i, name := range y.ComponentType.Members {
		if i < program.FirstBound && linked[name] || i >= program.FirstBound+len(y.Components) {
			layout.Elements = append(layout.Elements, sim.Element{Name: name, External: true})
		}
	}
	return layout
}

func (y *system) links(c *program.Component) (links []sim.Link) {
	add := func(port string, to data.Value) {
		if to != c.Self() {
			links = append(links, sim.Link{From: c.Name, FromPort: port, To: y.ComponentType.Format(to)})
		}
	}
	for i, param := range c.LSC.Params {
		switch t := param.Type; y.ComponentType {
		case t:
			add(param.Name, c.Args[i])
		case t.Item:
			for entry := range t.Entries(c.Args[i]) {
				// Log is the default, so it fills the places that nobody meant.
				if entry.Item != (data.Value{}) {
					add(param.Name+"["+t.FormatKeys(entry.Keys)+"]", entry.Item)
				}
			}
		}
	}
	return links
}
