package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func text(s string, err error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, written := io.WriteString(w, s)
		return errors.Join(written, err)
	}
}

func TestAFailureLeavesTheOldFileAndNothingElse(t *testing.T) {
	folder := t.TempDir()
	name := filepath.Join(folder, "run.scn")
	if err := Write(name, text("old", nil)); err != nil {
		t.Fatal(err)
	}
	broken := errors.New("broken")
	if err := Write(name, text(strings.Repeat("new", 100_000), broken)); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
	data, _ := os.ReadFile(name)
	entries, _ := os.ReadDir(folder)
	if string(data) != "old" || len(entries) != 1 {
		t.Errorf("the file has %d bytes, and the folder %d files", len(data), len(entries))
	}
}

func TestALinkIsFollowedAndPermissionsAreKept(t *testing.T) {
	target, link := filepath.Join(t.TempDir(), "target"), filepath.Join(t.TempDir(), "link")
	if err := errors.Join(os.WriteFile(target, nil, 0o600), os.Symlink(target, link)); err != nil {
		t.Skip(err)
	}
	if err := Write(link, text("new", nil)); err != nil {
		t.Fatal(err)
	}
	if info, err := os.Stat(target); err != nil || info.Size() != 3 || info.Mode().Perm() != 0o600 {
		t.Errorf("got %v, %v", info, err)
	}
}

func TestErrorsNameTheFile(t *testing.T) {
	readOnly := filepath.Join(t.TempDir(), "kept")
	if err := os.WriteFile(readOnly, nil, 0o444); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{readOnly, t.TempDir(), filepath.Join(t.TempDir(), "missing", "a")} {
		if err := Write(name, text("x", nil)); err == nil || !strings.HasPrefix(err.Error(), "cannot write "+name+": ") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
