// Package atomicfile writes a file so that it is either whole or as it was.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// Write replaces the file with what fill writes. A link is followed, and the
// old file's permissions are kept. An error of the disk is a [*fs.PathError]
// for name; an error of fill is returned as it is.
func Write(name string, fill func(io.Writer) error) error { return write(name, fill, (*os.File).Sync) }

// WriteUnsynced is like [Write], but does not wait for the disk. It is for
// files that come in thousands, and can be made again after a power cut.
func WriteUnsynced(name string, fill func(io.Writer) error) error {
	return write(name, fill, func(*os.File) error { return nil })
}

func write(name string, fill func(io.Writer) error, sync func(*os.File) error) error {
	target := name
	if resolved, err := filepath.EvalSymlinks(name); err == nil {
		target = resolved
	}
	old, err := os.Stat(target)
	switch {
	case err != nil:
		err = replace(target, nil, fill, sync)
	case old.IsDir():
		err = &fs.PathError{Err: errors.New("it is a folder")}
	case !old.Mode().IsRegular():
		err = stream(target, fill)
	case old.Mode().Perm()&0o222 == 0:
		err = &fs.PathError{Err: errors.New("it is read-only")}
	default:
		err = replace(target, old, fill, sync)
	}
	return about(name, err)
}

func replace(target string, old fs.FileInfo, fill func(io.Writer) error, sync func(*os.File) error) (err error) {
	// Not os.CreateTemp, whose files ignore the umask.
	temporary := filepath.Join(filepath.Dir(target), fmt.Sprintf(".laris-%016x.tmp", rand.Uint64()))
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	renamed := false
	defer func() {
		if !renamed {
			file.Close()
			os.Remove(temporary)
		}
	}()
	if old != nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	if err := buffered(file, fill); err != nil {
		return err
	}
	if err := errors.Join(sync(file), file.Close()); err != nil {
		return err
	}
	err = os.Rename(temporary, target)
	renamed = err == nil
	return err
}

// stream writes to a device or a pipe, which must not be replaced.
func stream(target string, fill func(io.Writer) error) error {
	file, err := os.OpenFile(target, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(buffered(file, fill), file.Close())
}

func buffered(file *os.File, fill func(io.Writer) error) error {
	out := bufio.NewWriterSize(file, 64<<10)
	if err := fill(out); err != nil {
		return err
	}
	return out.Flush()
}

// about words an error of the disk for the file that the user named.
func about(name string, err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return &fs.PathError{Op: "cannot write", Path: name, Err: e.Err}
	}
	if e, ok := errors.AsType[*os.LinkError](err); ok {
		return &fs.PathError{Op: "cannot write", Path: name, Err: e.Err}
	}
	return err
}
