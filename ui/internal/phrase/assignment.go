package phrase

import (
	"laris/sim"
	"laris/ui/internal/canvas"
)

// assignment shows a write. Of a record that keeps some of its fields, it shows
// only the others.
func assignment(e *sim.Event) canvas.Line {
	target := Within(e.Target(), e.Actor)
	if e.Old.Equal(e.New) {
		return canvas.Styled(target+" stays "+e.New.String(), canvas.Faint)
	}
	return appendChange(canvas.Styled(target+":", canvas.Plain), "", e.Old, e.New)
}

func appendChange(line canvas.Line, field string, old, now sim.Value) canvas.Line {
	changes, ok := changedFields(old, now)
	if !ok {
		if field != "" {
			line = line.Add(" "+field, canvas.Plain)
		}
		return line.Add(" "+old.String()+" → ", canvas.Faint).Add(now.String(), canvas.Changed)
	}
	for i, c := range changes {
		if i > 0 {
			line = line.Add(",", canvas.Plain)
		}
		line = appendChange(line, field+"."+c.name, c.old, c.now)
	}
	return line
}

type fieldChange struct {
	name     string
	old, now sim.Value
}

// changedFields is false unless both are records with the same fields, of which some differ.
func changedFields(old, now sim.Value) (changes []fieldChange, ok bool) {
	if old.Kind() != sim.KindRecord || now.Kind() != sim.KindRecord {
		return nil, false
	}
	surplus := 0
	for range old.Compound().Entries() {
		surplus++
	}
	for key, value := range now.Compound().Entries() {
		before, err := old.Compound().At(key...)
		if surplus--; err != nil || len(key) != 1 {
			return nil, false
		}
		if !before.Equal(value) {
			changes = append(changes, fieldChange{key[0].String(), before, value})
		}
	}
	return changes, surplus == 0 && len(changes) > 0
}
