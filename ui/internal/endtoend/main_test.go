// Package endtoend tests the whole program and the whole repository: the
// commands, the manual, the examples and the directions of imports.
package endtoend

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"laris/ui"
)

var update = flag.Bool("update", false, "rewrite the expected output of script tests")

func TestMain(m *testing.M) {
	testscript.Main(fromRoot{m}, map[string]func(){"laris": func() { os.Exit(ui.Main()) }})
}

// fromRoot runs the tests in the repository's root. The program under test
// keeps the folder that it is started in.
type fromRoot struct{ *testing.M }

func (m fromRoot) Run() int {
	if err := os.Chdir("../../.."); err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	return m.M.Run()
}

// TestScripts runs testdata/script. A script has $ROOT, the repository, and
// under the condition [corpus] also $CORPUS. "status N PROGRAM ARG..." runs a
// program that must exit with N.
func TestScripts(t *testing.T) {
	root, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	corpus := os.Getenv("LARIS_CORPUS")
	testscript.Run(t, testscript.Params{
		Dir:           "testdata/script",
		UpdateScripts: *update,
		Setup: func(env *testscript.Env) error {
			env.Setenv("ROOT", root)
			env.Setenv("CORPUS", corpus)
			return nil
		},
		Condition: func(name string) (bool, error) {
			if name != "corpus" {
				return false, fmt.Errorf("unknown condition %q", name)
			}
			return corpus != "", nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": expectStatus},
	})
}

func expectStatus(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status N PROGRAM ARG...")
	}
	if got := strconv.Itoa(exitStatus(ts.Exec(args[1], args[2:]...))); got != args[0] {
		ts.Fatalf("exit status %s, want %s", got, args[0])
	}
}

// exitStatus returns -1 for a program that did not run to its end.
func exitStatus(err error) int {
	if err == nil {
		return 0
	}
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode()
	}
	return -1
}
