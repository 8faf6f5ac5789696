package endtoend

import (
	"encoding/json"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

var (
	indentation = regexp.MustCompile(`(?m)^ +`)
	pathLine    = regexp.MustCompile(`(?m)^(model|library) \S+`)
)

func encodedAs(enc encoding.Encoding) func(string) string {
	return func(text string) string {
		data, _ := encoding.ReplaceUnsupported(enc.NewEncoder()).String(text)
		return data
	}
}

// habits are ways in which people save a file.
var habits = map[string]func(string) string{
	"marked UTF-8 with CRLF": func(text string) string { return "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n") },
	"UTF-16":                 encodedAs(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
	"Windows-1252 with no-break spaces": func(text string) string {
		return encodedAs(charmap.Windows1252)(strings.ReplaceAll(text, " ", "\u00a0"))
	},
	"CR, tabs and no last line end": func(text string) string {
		return strings.ReplaceAll(strings.TrimRight(indentation.ReplaceAllString(text, "\t"), "\n"), "\n", "\r")
	},
	"backslashes": func(text string) string {
		return pathLine.ReplaceAllStringFunc(text, func(line string) string { return strings.ReplaceAll(line, "/", `\`) })
	},
}

// TestFilesAsPeopleSaveThem saves every bundled file in each habit, with its
// extension in capitals and under an awkward folder, and runs all scenarios.
func TestFilesAsPeopleSaveThem(t *testing.T) {
	want := verdicts(t, ".")
	for name, habit := range habits {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			root := filepath.Join(t.TempDir(), "Gare d'été 2")
			for _, folder := range []string{"models", "scenarios"} {
				if err := resave(folder, root, habit); err != nil {
					t.Fatal(err)
				}
			}
			if diff := cmp.Diff(want, verdicts(t, root)); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func resave(folder, root string, habit func(string) string) error {
	return fs.WalkDir(os.DirFS("."), folder, func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir():
			return os.MkdirAll(filepath.Join(root, name), 0o777)
		}
		text, err := os.ReadFile(name)
		if err != nil {
			return err
		}
		shouted := strings.TrimSuffix(name, path.Ext(name)) + strings.ToUpper(path.Ext(name))
		return os.WriteFile(filepath.Join(root, shouted), []byte(habit(string(text))), 0o666)
	})
}

func verdicts(t *testing.T, root string) map[string]string {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), "laris", "test", "--json", filepath.Join(root, "scenarios")).Output()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	var report struct {
		Tests []struct{ File, Verdict string }
	}
	if err := json.Unmarshal(output, &report); err != nil {
		t.Fatal(err)
	}
	found := map[string]string{}
	for _, test := range report.Tests {
		found[strings.ToLower(filepath.Base(test.File))] = test.Verdict
	}
	return found
}
