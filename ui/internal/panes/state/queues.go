package state

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sort"

	"laris/sim"
	"laris/ui/internal/canvas"
	"laris/ui/internal/drive"
	"laris/ui/internal/pane"
	"laris/ui/internal/session"
)

// BufferView shows the input buffer of the selected part.
var BufferView = pane.View{Title: "Buffer", Applies: (*session.Session).Communicates, New: func() pane.Pane { return &buffer{} }}

// ChannelsView shows the messages that are in flight.
var ChannelsView = pane.View{Title: "Channels", Applies: (*session.Session).Communicates, New: func() pane.Pane { return &channels{} }}

func message(queue sim.Node, part string, i int) pane.Subject {
	if i >= queue.Children.Len {
		return pane.Subject{}
	}
	return pane.Subject{Node: queue.Children.At(i), Part: part, Queue: queue.Path, Index: i}
}

type buffer struct{ pane.List }

func (*buffer) queue(s *session.Session) sim.Node {
	part, _ := s.Part(s.Selected)
	for i := part.Children.Len - 1; i >= 0 && part.Waiting > 0; i-- {
		if n := part.Children.At(i); n.Kind == sim.QueueNode {
			return n
		}
	}
	return sim.Node{}
}

func (b *buffer) Draw(h pane.Host, c canvas.Canvas, focused bool) {
	messages := b.queue(h.Session()).Children
	if messages.Len == 0 {
		pane.Empty(c, "empty")
	}
	b.List.Draw(c, messages.Len, focused, func(i int) canvas.Line {
		return canvas.Styled(fmt.Sprint(i+1, " "), canvas.Faint).Add(messages.At(i).Name, canvas.Plain)
	})
}

func (b *buffer) Caption(h pane.Host) string {
	s := h.Session()
	if waiting := b.queue(s).Children.Len; waiting > 0 {
		return pane.Caption(s.Selected, pane.Number(waiting)+" waiting")
	}
	return s.Selected
}

func (b *buffer) Subject(h pane.Host) pane.Subject {
	return message(b.queue(h.Session()), h.Session().Selected, b.Cursor)
}

// channels has a row for each message, the head of a channel first.
type channels struct {
	pane.List
	now  *session.Moment
	ends []int // for each channel, the row after its last
}

func (p *channels) rows(now *session.Moment) int {
	if p.now != now {
		p.now, p.ends = now, nil
		rows := 0
		for channel := range now.Tree.Channels.All() {
			rows += channel.Children.Len
			p.ends = append(p.ends, rows)
		}
	}
	if len(p.ends) == 0 {
		return 0
	}
	return p.ends[len(p.ends)-1]
}

// at returns the channel of a row, and the message's place in it.
func (p *channels) at(row int) (sim.Node, int) {
	i := sort.SearchInts(p.ends, row+1)
	channel := p.now.Tree.Channels.At(i)
	return channel, row - (p.ends[i] - channel.Children.Len)
}

func (p *channels) Draw(h pane.Host, c canvas.Canvas, focused bool) {
	rows := p.rows(h.Session().Now)
	if rows == 0 {
		pane.Empty(c, "nothing in flight")
	}
	p.List.Draw(c, rows, focused, func(row int) canvas.Line {
		channel, i := p.at(row)
		ends := canvas.Styled(channel.From+" → "+channel.To+" ", canvas.Accent)
		if i > 0 {
			ends = canvas.Styled(canvas.Pad("", ends.Width()-5)+"then ", canvas.Faint)
		}
		return ends.Add(channel.Children.At(i).Name, canvas.Plain)
	})
}

func (p *channels) Caption(h pane.Host) string {
	if rows := p.rows(h.Session().Now); rows > 0 {
		return pane.Number(rows) + " in flight"
	}
	return ""
}

func (p *channels) Subject(h pane.Host) pane.Subject {
	if p.Cursor >= p.rows(h.Session().Now) {
		return pane.Subject{}
	}
	channel, i := p.at(p.Cursor)
	return message(channel, channel.To, i)
}

func (p *channels) Keys() []pane.Command {
	return []pane.Command{{
		Keys: []string{"enter"}, Name: "deliver", Help: "deliver the head of this channel",
		Applies: func(h pane.Host) bool { return p.Cursor < p.rows(h.Session().Now) },
		Run:     p.deliver,
	}}
}

// deliver finds the choice by trying those of the channel's ends, as the kernel does not name it.
func (p *channels) deliver(h pane.Host) {
	channel, _ := p.at(p.Cursor)
	now := p.now
	var found sim.Choice
	search := func(ctx context.Context, _ func(string)) error {
		for _, choice := range now.Choices {
			if actor := choice.Actor(); actor != channel.To && actor != channel.From {
				continue
			}
			trace := sim.Trace{Skip: ^sim.KindsOf(sim.Arrive)}
			_, err := now.Model.Step(ctx, now.State, choice, &trace)
			if err == nil && len(trace.Events) > 0 && trace.Events[0].From == channel.Path {
				found = choice
				return nil
			}
		}
		return cmp.Or(ctx.Err(), errors.New("nothing can be delivered from this channel now"))
	}
	h.Start(pane.Job{Name: "delivering", Work: search, Done: func(err error) {
		if err != nil {
			h.Fail(err)
		} else {
			drive.Take(h, found)
		}
	}})
}
