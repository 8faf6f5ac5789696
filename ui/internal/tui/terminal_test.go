//go:build unix

package tui_test

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"

	"laris/sim"
	"laris/sim/laris"
	"laris/ui"
	"laris/ui/internal/tui"
)

// roleVariable makes the test binary play the program.
const roleVariable = "LARIS_TEST_ROLE"

func TestMain(m *testing.M) {
	switch role := os.Getenv(roleVariable); role {
	case "":
		os.Exit(m.Run())
	case "small disk":
		limit := syscall.Rlimit{Cur: 300, Max: 300}
		if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit); err != nil {
			panic(err)
		}
	case "fault in a job", "fault in a frame":
		runFaulty(role == "fault in a job")
		return
	}
	os.Exit(ui.Main())
}

// A faulty model has a fault in its front end that shows in slice 2.
type faulty struct {
	sim.Model
	inJob bool
}

func (f faulty) Step(ctx context.Context, s sim.State, c sim.Choice, trace *sim.Trace) (sim.State, error) {
	if f.inJob && s.Time() == 2 {
		panic("planted")
	}
	return f.Model.Step(ctx, s, c, trace)
}

func (f faulty) Phases(s sim.State) sim.Phases {
	if !f.inJob && s.Time() == 2 {
		panic("planted")
	}
	return sim.Phases{}
}

func runFaulty(inJob bool) {
	language := laris.Language
	language.Load = func(r sim.Request) (sim.Model, sim.Diagnostics) {
		m, findings := laris.Language.Load(r)
		return faulty{m, inJob}, findings
	}
	options := tui.Options{Loader: loader, Files: os.Args[1:]}
	options.Loader.Languages = []sim.Language{language}
	rescued, err := tui.Run(options)
	fmt.Printf("%v; see %s\n", err, rescued)
}

// A terminal runs the program on a pty, and never answers a query.
type terminal struct {
	t       testing.TB
	command *exec.Cmd
	pty     *os.File
	exited  chan struct{}

	mu     sync.Mutex
	screen *vt.Emulator
	raw    []byte
}

func startTerminal(t testing.TB, folder, role string, args ...string) *terminal {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	term := &terminal{t: t, command: exec.Command(self, args...), screen: vt.NewEmulator(80, 24), exited: make(chan struct{})}
	term.command.Dir = folder
	term.command.Env = []string{roleVariable + "=" + role, "TERM=xterm-256color", "HOME=" + folder, "PATH=" + os.Getenv("PATH"), "EDITOR=./editor"}
	if term.pty, err = startOnPty(term.command); err != nil {
		t.Skipf("no pty: %v", err)
	}
	go func() { _, _ = io.Copy(io.Discard, term.screen) }() // its answers go nowhere
	go func() {
		_, _ = io.Copy(term, term.pty) // ends with an error when the program has gone
		_ = term.command.Wait()        // the tests read ProcessState
		close(term.exited)
	}()
	t.Cleanup(func() {
		_ = term.command.Process.Kill() // it may have ended
		<-term.exited
		term.pty.Close()
	})
	return term
}

// startOnPty returns a file that can be closed while it is being read.
func startOnPty(command *exec.Cmd) (*os.File, error) {
	blocking, err := pty.StartWithSize(command, &pty.Winsize{Cols: 80, Rows: 24})
	if err != nil {
		return nil, err
	}
	defer blocking.Close()
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	fd, err := syscall.Dup(int(blocking.Fd()))
	if err != nil {
		return nil, err
	}
	syscall.CloseOnExec(fd)
	err = syscall.SetNonblock(fd, true)
	return os.NewFile(uintptr(fd), "pty"), err
}

func (term *terminal) Write(data []byte) (int, error) {
	term.mu.Lock()
	defer term.mu.Unlock()
	term.raw = append(term.raw, data...)
	return term.screen.Write(data)
}

func (term *terminal) output() (screen, raw string) {
	term.mu.Lock()
	defer term.mu.Unlock()
	return term.screen.String(), string(term.raw)
}

func (term *terminal) press(keys string) *terminal {
	term.t.Helper()
	if _, err := term.pty.WriteString(keys); err != nil {
		term.t.Fatal(err)
	}
	return term
}

const patience = 30 * time.Second

func (term *terminal) await(text string) *terminal {
	term.t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(time.Millisecond) {
		if screen, _ := term.output(); strings.Contains(screen, text) {
			return term
		} else if time.Now().After(deadline) {
			term.t.Fatalf("the screen never showed %q:\n%s", text, screen)
		}
	}
}

// exit waits for the program to end, and returns its exit status.
func (term *terminal) exit() int {
	term.t.Helper()
	select {
	case <-term.exited:
	case <-time.After(patience):
		screen, _ := term.output()
		term.t.Fatalf("the program does not end:\n%s", screen)
	}
	return term.command.ProcessState.ExitCode()
}

func (term *terminal) wantRestored() {
	term.t.Helper()
	_, raw := term.output()
	for _, mode := range []string{"1049", "1002", "2004"} { // the alternate screen, the mouse, bracketed paste
		if strings.LastIndex(raw, "\x1b[?"+mode+"l") < strings.LastIndex(raw, "\x1b[?"+mode+"h") {
			term.t.Errorf("mode %s is left on", mode)
		}
	}
}

func TestTerminalSession(t *testing.T) {
	folder := yardFolder(t)
	term := startTerminal(t, folder, "laris", "yard.laris", "--record", "out.scn").await("run Gate")
	term.press("\r\rttu").await("slice 1 · step 3 of 4").press("?").await("Help").press("\x1b").await("enter take")

	term.mu.Lock()
	term.screen.Resize(160, 48)
	term.mu.Unlock()
	if err := pty.Setsize(term.pty, &pty.Winsize{Cols: 160, Rows: 48}); err != nil {
		t.Fatal(err)
	}
	if status := term.await("[Source]").press("q").exit(); status != 0 {
		t.Errorf("exit status %d", status)
	}
	if term.wantRestored(); replayed(t, filepath.Join(folder, "out.scn")) != 4 {
		t.Error("the recording lacks steps")
	}
}

func TestTerminalIsNeverAsked(t *testing.T) {
	for _, args := range [][]string{{"--help"}, {"check", "yard.laris"}, {"yard.laris"}} {
		term := startTerminal(t, yardFolder(t), "laris", args...).press("q")
		term.exit()
		if _, raw := term.output(); strings.Contains(raw, "\x1b]11;?") || strings.Contains(raw, "\x1b[6n") {
			t.Errorf("laris %v asks the terminal something: %q", args, raw)
		}
	}
}

func TestFileThatDoesNotOpenEndsWithItsStatus(t *testing.T) {
	folder := yardFolder(t)
	replace(t, filepath.Join(folder, "yard.laris"), "Lit:= On", "Lid:= On")
	for file, want := range map[string]int{"yard.laris": 1, "none.laris": 2} {
		term := startTerminal(t, folder, "laris", file)
		if status := term.exit(); status != want {
			t.Errorf("%s: exit status %d, want %d", file, status, want)
		}
		term.await(file).wantRestored()
	}
}

func TestKillInTheMiddleOfRecording(t *testing.T) {
	folder := yardFolder(t)
	term := startTerminal(t, folder, "laris", "yard.laris", "--record", "out.scn").await("recording")
	term.press("siGate inf RALLY()\r").await("step 3").press("s").await("settling: ")
	if err := term.command.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	term.exit()
	if steps := replayed(t, filepath.Join(folder, "out.scn")); steps < 256 {
		t.Errorf("only %d steps were recorded", steps)
	}
}

func TestClosedTerminalSavesTheRun(t *testing.T) {
	folder := yardFolder(t)
	term := startTerminal(t, folder, "laris", "yard.laris").press("stt").await("step 4")
	term.pty.Close()
	term.exit()
	if steps := replayed(t, filepath.Join(folder, "yard-rescued.scn")); steps != 4 {
		t.Errorf("%d steps were rescued, want 4", steps)
	}
}

func TestDiskThatFillsUpStopsOnlyTheRecording(t *testing.T) {
	folder := yardFolder(t)
	term := startTerminal(t, folder, "small disk", "yard.laris", "--record", "out.scn").await("recording")
	term.press(strings.Repeat("t", 30)).await("Not recording").await("out.scn").press("n").await("unsaved")
	if steps := replayed(t, filepath.Join(folder, "out.scn")); steps < 10 {
		t.Errorf("only %d steps were recorded", steps)
	}
}

func TestInternalFaultSavesTheRunAndRestoresTheTerminal(t *testing.T) {
	for _, role := range []string{"fault in a job", "fault in a frame"} {
		folder := yardFolder(t)
		term := startTerminal(t, folder, role, "yard.laris").await("run Gate").press("ttt")
		term.exit()
		term.await("internal fault: planted; see yard-rescued.scn").wantRestored()
		if steps := replayed(t, filepath.Join(folder, "yard-rescued.scn")); steps != 2 {
			t.Errorf("%s: %d steps were rescued, want 2", role, steps)
		}
	}
}

func TestChangedFilesAreReadAgain(t *testing.T) {
	folder := yardFolder(t)
	term := startTerminal(t, folder, "laris", "yard-open.scn").press("\r\r").await("step 2 of 11")
	replace(t, filepath.Join(folder, "yard.laris"), "A small yard", "A yard")
	term.await("reloaded, and replayed 11 steps")
	replace(t, filepath.Join(folder, "yard-open.scn"), "tick", "tick 5")
	term.await("step 2 of 15")
}

func TestEditorOpensAtTheLine(t *testing.T) {
	folder := yardFolder(t)
	script := "#!/bin/sh\necho \"$1\" > line\necho '% edited' >> \"$2\"\n"
	if err := os.WriteFile(filepath.Join(folder, "editor"), []byte(script), 0o755); err != nil {
		t.Fatal(err)
	}
	startTerminal(t, folder, "laris", "yard.laris").press("S/17\r").await("yard.laris:17").press("e").await("reloaded")
	if line := read(t, filepath.Join(folder, "line")); line != "+17\n" {
		t.Errorf("the editor got %q", line)
	}
}

// BenchmarkFirstFrame times a new process, up to the choices on a terminal that
// never answers. It opens Driebergen if the corpus is there.
func BenchmarkFirstFrame(b *testing.B) {
	model := "bundled:models/station.laris"
	if corpus := os.Getenv("LARIS_CORPUS"); corpus != "" {
		model = filepath.Join(corpus, "laris", "driebergen.laris")
	}
	for b.Loop() {
		b.StopTimer()
		folder := b.TempDir()
		b.StartTimer()
		term := startTerminal(b, folder, "laris", model).await("enter take")
		b.StopTimer()
		term.press("q").exit()
		b.StartTimer()
	}
}
