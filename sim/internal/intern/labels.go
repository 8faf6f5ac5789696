package intern

import (
	"encoding/binary"

	"laris/sim"
)

// Labels gives out the labels of a [sim.Space]. The zero value is empty. It is
// safe for concurrent use.
type Labels struct {
	choices Table[sim.Choice]
	sources Table[*sim.Source]
}

// Of returns the label of a step that had the given watched events.
func (l *Labels) Of(c sim.Choice, events []sim.Event) sim.Label {
	key := appendText(make([]byte, 0, 128), c.String())
	var source *sim.Source
	var file uint32
	for i := range events {
		e := &events[i]
		if e.Pos.Source != source {
			source = e.Pos.Source
			file = 1 + l.sources.Number([]byte(e.Pos.File()), func() *sim.Source { return source })
		}
		key = binary.AppendUvarint(append(key, byte(e.Kind)), uint64(file))
		key = binary.AppendUvarint(key, uint64(e.Pos.Offset))
		key = appendText(appendText(key, e.Actor), e.Peer)
		data := ""
		if e.Kind == sim.Violation {
			data = e.Name
		} else if e.Message != nil {
			data = e.Message.String()
		}
		key = appendText(key, data)
	}
	return sim.Label(l.choices.Number(key, func() sim.Choice { return c }))
}

// Choice returns the choice of a label.
func (l *Labels) Choice(label sim.Label) sim.Choice { return l.choices.Value(uint32(label)) }

func appendText(key []byte, text string) []byte {
	return append(binary.AppendUvarint(key, uint64(len(text))), text...)
}
