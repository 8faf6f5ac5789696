package tui

import (
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"syscall"

	tea "github.com/charmbracelet/bubbletea"
)

// Run shows the simulator on the terminal until it ends, and leaves the
// terminal as it found it. If the run had to be saved without asking, as after
// a [*Fault] or when the terminal closes, it returns the name of that file.
func Run(options Options) (rescued string, err error) {
	// Not the command's context: that ends at a Ctrl-C which was meant for the editor.
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGHUP, syscall.SIGTERM)
	defer stop()

	app := New(options)
	if !app.ended {
		const framesPerSecond = 120
		program := tea.NewProgram(app, tea.WithInput(terminalInput{os.Stdin}), tea.WithAltScreen(), tea.WithMouseCellMotion(), tea.WithFPS(framesPerSecond))
		context.AfterFunc(ctx, program.Quit)
		if _, err := program.Run(); err != nil && !errors.Is(err, tea.ErrInterrupted) && !errors.Is(err, errTerminalGone) {
			app.end(err)
		}
	}
	rescued, err = app.Close()
	return rescued, errors.Join(app.err, err)
}

var errTerminalGone = errors.New("the terminal has closed")

// A terminalInput makes the end of input an error. Bubble Tea would wait for ever,
// and no signal comes unless the terminal was the controlling one.
type terminalInput struct{ *os.File }

func (in terminalInput) Read(data []byte) (int, error) {
	n, err := in.File.Read(data)
	if errors.Is(err, io.EOF) || errors.Is(err, syscall.EIO) {
		err = errTerminalGone
	}
	return n, err
}
