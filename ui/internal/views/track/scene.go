package track

import (
	"strconv"
	"strings"

	"laris/sim"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/session"
)

// A scene is what a picture shows of one moment.
type scene struct {
	session  *session.Session
	moment   *session.Moment
	state    sim.State
	selected string
	channels []sim.Node
	flights  map[[2]string]flight // by sender and receiver
}

// A flight is the telegrams in one channel.
type flight struct {
	count int
	first string // the name of the one at the head
}

func newScene(s *session.Session) *scene {
	now := &scene{session: s, moment: s.Now, state: s.Now.State, flights: map[[2]string]flight{}}
	for channel := range s.Now.Tree.Channels.All() {
		if channel.Children.Len > 0 {
			name, _, _ := strings.Cut(withoutPort(channel.Children.At(0).Name), "(")
			now.channels = append(now.channels, channel)
			now.flights[[2]string{channel.From, channel.To}] = flight{channel.Children.Len, name}
		}
	}
	return now
}

// withoutPort returns "port Name(data)" as "Name(data)".
func withoutPort(message string) string {
	head, _, _ := strings.Cut(message, "(")
	return message[strings.LastIndexByte(head, ' ')+1:]
}

// style returns the style of a component's name.
func (now *scene) style(name string) canvas.Style {
	switch {
	case name == now.selected:
		return canvas.Strong | canvas.Selected
	case now.moment.Changed(name):
		return canvas.Changed
	default:
		return canvas.Strong
	}
}

// marks tells in two cells whether a component needs attention or has telegrams waiting.
func (now *scene) marks(name string) canvas.Line {
	var line canvas.Line
	part, _ := now.session.Part(name)
	if part.Alarm {
		line = line.Add("!", canvas.Alarm)
	}
	switch {
	case part.Waiting == 0:
	case part.Waiting == 1 || part.Alarm:
		line = line.Add("•", canvas.Accent)
	case part.Waiting > 9:
		line = line.Add("•+", canvas.Accent)
	default:
		line = line.Add("•"+strconv.Itoa(part.Waiting), canvas.Accent)
	}
	return line
}

// inFlight lists the channels in at most so many lines, those of the selected
// component first. It also has the telegrams between components with no link.
func (now *scene) inFlight(width, rows int) []canvas.Line {
	var near, far []sim.Node
	for _, channel := range now.channels {
		if channel.From == now.selected || channel.To == now.selected {
			near = append(near, channel)
		} else {
			far = append(far, channel)
		}
	}
	var lines []canvas.Line
	for i, channel := range append(near, far...) {
		entry, last := describeChannel(channel), len(lines)-1
		rest := " +" + pane.Number(len(now.channels)-i) + " more"
		if last >= 0 && lines[last].Width()+3+entry.Width()+len(rest) <= width {
			lines[last] = append(lines[last].Add("   ", canvas.Plain), entry...)
		} else if len(lines) < rows {
			lines = append(lines, entry)
		} else if last >= 0 {
			lines[last] = lines[last].Add(rest, canvas.Faint)
			break
		}
	}
	return lines
}

func describeChannel(channel sim.Node) canvas.Line {
	const most = 3
	line := canvas.Styled(channel.From, canvas.Plain).Add("▸", canvas.Accent).Add(channel.To, canvas.Plain)
	for i := range min(channel.Children.Len, most) {
		line = line.Add(" "+withoutPort(channel.Children.At(i).Name), canvas.Accent)
	}
	if more := channel.Children.Len - most; more > 0 {
		line = line.Add(" +"+pane.Number(more), canvas.Faint)
	}
	return line
}
