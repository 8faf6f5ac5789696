package sim

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// BundledPrefix starts the name of a file that is built into the program, as
// in "bundled:models/crossing.laris".
const BundledPrefix = "bundled:"

// maxFileSize is the size in bytes of the largest file that is read.
const maxFileSize = 256 << 20

// A Reader is the one way in for every file. A nil Reader reads from the disk
// alone.
type Reader struct {
	// Bundled maps a first folder, such as "models", to the files below it.
	Bundled map[string]fs.FS

	// OnRead, if not nil, is told the name of each file that is read, from any goroutine.
	OnRead func(name string)
}

// A FileError says that a file could not be read as text at all.
type FileError struct {
	Name string
	Err  error
}

// Error returns the name of the file and the cause.
func (e *FileError) Error() string { return e.Name + ": " + e.Err.Error() }

// Unwrap returns the cause.
func (e *FileError) Unwrap() error { return e.Err }

// Read reads and decodes a file. Its error is a [*FileError].
func (r *Reader) Read(name string) (*Source, error) {
	data, err := r.readBytes(name)
	if err != nil {
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		return nil, &FileError{name, err}
	}
	if r != nil && r.OnRead != nil {
		r.OnRead(name)
	}
	text, err := decode(data)
	if err != nil {
		return nil, &FileError{name, err}
	}
	return NewSource(name, text), nil
}

func (r *Reader) readBytes(name string) ([]byte, error) {
	file, err := r.open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.IsDir() {
		return nil, errors.New("is a folder, not a file")
	}
	tooLarge := fmt.Errorf("is larger than the limit of %d MiB", maxFileSize>>20)
	if info.Size() > maxFileSize {
		return nil, tooLarge
	}
	if info.Size() > 0 {
		data := make([]byte, info.Size())
		_, err = io.ReadFull(file, data)
		return data, err
	}
	// A pipe does not know its size.
	data, err := io.ReadAll(io.LimitReader(file, maxFileSize+1))
	if len(data) > maxFileSize {
		return nil, tooLarge
	}
	return data, err
}

func (r *Reader) open(name string) (fs.File, error) {
	rest, bundled := strings.CutPrefix(name, BundledPrefix)
	if !bundled {
		return os.Open(name)
	}
	folder, inside, _ := strings.Cut(path.Clean(rest), "/")
	if r == nil || r.Bundled[folder] == nil {
		return nil, fs.ErrNotExist
	}
	return r.Bundled[folder].Open(path.Clean(inside))
}

// Resolve returns the name of the file that the file from refers to as ref.
// Backslashes separate folders as slashes do. Where a folder or file is not
// there as spelt, but exactly one differs from it only in letter case or in
// how its accents are encoded, that one is meant.
func (r *Reader) Resolve(from, ref string) string {
	ref = strings.ReplaceAll(ref, `\`, "/")
	if strings.HasPrefix(ref, BundledPrefix) {
		return ref
	}
	if rest, bundled := strings.CutPrefix(from, BundledPrefix); bundled {
		return BundledPrefix + path.Join(path.Dir(rest), ref)
	}
	name := filepath.FromSlash(ref)
	if filepath.IsAbs(name) {
		return asOnDisk(name)
	}
	// Out of a linked folder, ".." leads where it would for any other program,
	// or else to the link's own folder.
	spelt := asOnDisk(filepath.Join(filepath.Dir(from), name))
	if strings.HasPrefix(name, "..") {
		if folder, err := filepath.EvalSymlinks(filepath.Dir(from)); err == nil {
			if other := asOnDisk(filepath.Join(folder, name)); replaces(other, spelt) {
				return other
			}
		}
	}
	return spelt
}

// replaces tells whether there is a file of one name that is not that of another.
func replaces(name, old string) bool {
	info, err := os.Stat(name)
	oldInfo, oldErr := os.Stat(old)
	return err == nil && (oldErr != nil || !os.SameFile(info, oldInfo))
}

func asOnDisk(name string) string {
	folder, base := filepath.Dir(name), filepath.Base(name)
	if _, err := os.Lstat(name); !errors.Is(err, fs.ErrNotExist) || folder == name {
		return name
	}
	folder = asOnDisk(folder)
	entries, _ := os.ReadDir(folder)
	var alike []string
	for _, entry := range entries {
		if entry.Name() == base {
			return filepath.Join(folder, base)
		}
		if strings.EqualFold(norm.NFC.String(entry.Name()), norm.NFC.String(base)) {
			alike = append(alike, entry.Name())
		}
	}
	if len(alike) == 1 {
		base = alike[0]
	}
	return filepath.Join(folder, base)
}
