package scenario

import (
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/cosim"
)

// loadSystem loads the one model of a setup, or its several models joined.
func (l Loader) loadSystem(setup Setup) (sim.Model, sim.Diagnostics, error) {
	aliases := setup.aliases()
	switch {
	case len(aliases) == 0 && len(setup.Wiring) == 0:
		return l.loadModel(setup.Files, setup.Settings)
	case len(aliases) == 0:
		first := setup.Wiring[0]
		return nil, nil, sim.Errorf(first.Pos, "a %s line needs a second model with a name, as in: model onboard.efs as Train", first.Keyword)
	case len(setup.filesOf("")) == 0:
		return nil, nil, sim.Errorf(setup.Files[0].Pos, "one model leads the others and keeps its own names: leave out its %q", "as "+aliases[0])
	}

	lead, warnings, err := l.loadModel(setup.filesOf(""), setup.settingsOf(""))
	if err != nil {
		return nil, nil, err
	}
	var partners []cosim.Partner
	for _, alias := range aliases {
		files := setup.filesOf(alias)
		model, more, err := l.loadModel(files, setup.settingsOf(alias))
		if err != nil {
			return nil, nil, err
		}
		warnings = append(warnings, more...)
		partners = append(partners, cosim.Partner{Name: alias, Model: model, Pos: files[0].Pos})
	}
	model, findings := cosim.Join(lead, partners, setup.Wiring)
	if model == nil {
		return nil, nil, findings
	}
	return model, append(warnings, findings...), nil
}

func (s Setup) aliases() []string {
	var aliases []string
	for _, file := range s.Files {
		if file.Alias != "" && !slices.Contains(aliases, file.Alias) {
			aliases = append(aliases, file.Alias)
		}
	}
	return aliases
}

func (s Setup) filesOf(alias string) []ModelFile {
	return slices.DeleteFunc(slices.Clone(s.Files), func(f ModelFile) bool { return f.Alias != alias })
}

// settingsOf returns the settings for one model. Those of a named model start with its name.
func (s Setup) settingsOf(alias string) []sim.Setting {
	var own []sim.Setting
	for _, setting := range s.Settings {
		owner, rest, dotted := strings.Cut(setting.Name, ".")
		if dotted && slices.Contains(s.aliases(), owner) {
			setting.Name = rest
		} else {
			owner = ""
		}
		if owner == alias {
			own = append(own, setting)
		}
	}
	return own
}
