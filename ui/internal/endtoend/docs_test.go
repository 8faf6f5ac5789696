package endtoend

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

var (
	fence      = regexp.MustCompile("(?ms)^```(\\w*)[ \\t]*(\\S*)\\n(.*?)^```$")
	exitRemark = regexp.MustCompile(`#\s*exit (\d)\s*$`)
	link       = regexp.MustCompile(`\]\(([^):#]+)(?:#[^)]*)?\)`)
)

func manual(t *testing.T) map[string]string {
	t.Helper()
	names, err := fs.Glob(os.DirFS("."), "docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	pages := map[string]string{}
	for _, name := range append(names, "README.md") {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		pages[name] = string(text)
	}
	return pages
}

// TestManualCommands runs each page's console blocks in turn, in a folder with
// the repository's examples. A block that is headed with a file name, as in
// "```text race.scn", is saved under that name first. Each line after a
// command must be in its output, in order; "..." stands for anything.
func TestManualCommands(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("no shell")
	}
	for name, text := range manual(t) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			folder := t.TempDir()
			for _, examples := range []string{"models", "scenarios", "testdata"} {
				if err := os.CopyFS(filepath.Join(folder, examples), os.DirFS(examples)); err != nil {
					t.Fatal(err)
				}
			}
			for _, block := range fence.FindAllStringSubmatch(text, -1) {
				kind, file, body := block[1], block[2], block[3]
				if file != "" {
					if err := os.WriteFile(filepath.Join(folder, file), []byte(body), 0o666); err != nil {
						t.Fatal(err)
					}
				}
				if kind == "console" {
					for _, example := range strings.Split("\n"+body, "\n$ ")[1:] {
						runExample(t, folder, example)
					}
				}
			}
		})
	}
}

func runExample(t *testing.T, folder, example string) {
	t.Helper()
	line, shown, _ := strings.Cut(example, "\n")
	command := exec.CommandContext(t.Context(), "sh", "-c", line)
	command.Dir = folder
	output, err := command.CombinedOutput()
	want := "0"
	if match := exitRemark.FindStringSubmatch(line); match != nil {
		want = match[1]
	}
	if got := strconv.Itoa(exitStatus(err)); got != want {
		t.Errorf("$ %s\nexit status %s, want %s\n%s", line, got, want, output)
		return
	}
	rest := string(output)
	for piece := range strings.SplitSeq(strings.ReplaceAll(shown, "...", "\n"), "\n") {
		var found bool
		if _, rest, found = strings.Cut(rest, strings.TrimSpace(piece)); !found {
			t.Errorf("$ %s\ndoes not print %q at its place:\n%s", line, piece, output)
			return
		}
	}
}

func TestManualLinks(t *testing.T) {
	pages := manual(t)
	for name, text := range pages {
		for _, match := range link.FindAllStringSubmatch(fence.ReplaceAllString(text, ""), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(name), match[1])); err != nil {
				t.Errorf("%s links to %s, which is not there", name, match[1])
			}
		}
		if name != "README.md" && !strings.Contains(pages["README.md"], "("+name+")") {
			t.Errorf("the README does not list %s", name)
		}
	}
}
