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
	channels []channel
	flights  map[[2]string]sim.Nodes // by sender and receiver
}

type channel struct {
	from, to  string
	telegrams sim.Nodes
}

func newScene(s *session.Session) *scene {
	now := &scene{session: s, moment: s.Now, state: s.Now.State, flights: map[[2]string]sim.Nodes{}}
	for n := range s.Now.Tree.Channels.All() {
		if n.Children.Len > 0 {
			now.channels = append(now.channels, channel{n.From, n.To, n.Children})
			now.flights[[2]string{n.From, n.To}] = n.Children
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
	var near, far []channel
	for _, channel := range now.channels {
		if channel.from == now.selected || channel.to == now.selected {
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

func describeChannel(channel channel) canvas.Line {
	const most = 3
	line := canvas.Styled(channel.from, canvas.Plain).Add("▸", canvas.Accent).Add(channel.to, canvas.Plain)
	for i := range min(channel.telegrams.Len, most) {
		line = line.Add(" "+withoutPort(channel.telegrams.At(i).Name), canvas.Accent)
	}
	if more := channel.telegrams.Len - most; more > 0 {
		line = line.Add(" +"+pane.Number(more), canvas.Faint)
	}
	return line
}
