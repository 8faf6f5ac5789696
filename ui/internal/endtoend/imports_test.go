package endtoend

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

// mayImport lists, for each area of the tree, the other areas that it may use.
var mayImport = map[string][]string{
	".":             {"ui"},
	"models":        {},
	"scenarios":     {},
	"sim":           {},
	"sim/internal":  {"sim"},
	"sim/laris":     {"sim", "sim/internal"},
	"sim/efs":       {"sim", "sim/internal"},
	"sim/rsl":       {"sim", "sim/internal"},
	"sim/sysml":     {"sim", "sim/internal"},
	"sim/assertion": {"sim", "sim/internal"},
	"sim/cosim":     {"sim", "sim/internal"},
	"sim/trackplan": {"sim", "sim/internal"},
	"sim/history":   {"sim", "sim/internal"},
	"sim/scenario":  {"sim", "sim/internal", "sim/history", "sim/assertion", "sim/cosim"},
	"sim/search":    {"sim", "sim/internal", "sim/history", "sim/assertion", "sim/scenario"},
	// Panes know the kernel alone, so a new language needs no change to them.
	"ui/internal": {"sim", "sim/history", "sim/assertion", "sim/scenario", "sim/search", "sim/trackplan", "models", "scenarios"},
	"ui": {
		"sim", "sim/history", "sim/assertion", "sim/scenario", "sim/search", "sim/trackplan", "ui/internal",
		"sim/laris", "sim/efs", "sim/rsl", "sim/sysml",
	},
}

func areaOf(folder string) string {
	parts := strings.Split(folder, "/")
	return path.Join(parts[:min(len(parts), 2)]...)
}

func TestImportsPointOneWay(t *testing.T) {
	err := fs.WalkDir(os.DirFS("."), ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		area := areaOf(path.Dir(name))
		allowed, known := mayImport[area]
		if !known {
			t.Errorf("%s is in an area that has no rule yet", name)
		}
		for _, spec := range file.Imports {
			imported := strings.Trim(spec.Path.Value, `"`)
			if own, ok := strings.CutPrefix(imported, "laris/"); ok && areaOf(own) != area && !slices.Contains(allowed, areaOf(own)) {
				t.Errorf("%s imports %s", name, imported)
			}
			if strings.HasPrefix(area, "sim") && isTerminalLibrary(imported) {
				t.Errorf("%s imports the terminal library %s", name, imported)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func isTerminalLibrary(imported string) bool {
	return slices.ContainsFunc([]string{"/charmbracelet/", "/muesli/", "/x/term", "/spf13/"}, func(mark string) bool {
		return strings.Contains(imported, mark)
	})
}
