package main

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/pselinv/pselinv/internal/matfile"
	"github.com/pselinv/pselinv/internal/sys/fault"
)

// output is a file that appears, or replaces an older one, only at Commit. Pipes and devices are written directly.
type output struct {
	name   string
	target string      // the name with its links followed; empty for a pipe or a device
	old    fs.FileInfo // nil for a new file
	stream *os.File    // standard output or error, if that is what the name leads to

	lock sync.Mutex // Discard may come from a signal's goroutine
	file *os.File
}

// newOutput checks that a path can be written, and leaves nothing behind. The path "-" is standard output.
func newOutput(path string) (*output, error) {
	o := &output{name: path}
	if path == "-" {
		o.name, o.stream = "standard output", os.Stdout
		return o, nil
	}
	info, err := os.Stat(path)
	if err == nil {
		o.old, o.stream = info, standardStream(info)
		switch {
		case o.stream != nil:
			return o, nil
		case info.IsDir():
			return nil, o.failure(syscall.EISDIR)
		}
		if err := unix.Access(path, unix.W_OK); err != nil || !info.Mode().IsRegular() {
			return o, o.failure(err)
		}
	} else if !errors.Is(err, fs.ErrNotExist) {
		return nil, o.failure(err)
	}
	if o.target, err = followLinks(path); err != nil {
		return nil, o.failure(err)
	}
	err = o.create()
	o.Discard()
	o.file = nil
	return o, o.failure(err)
}

// standardStream returns the standard stream that is this file. The null device is nobody's.
func standardStream(info fs.FileInfo) *os.File {
	if null, err := os.Stat(os.DevNull); err == nil && os.SameFile(info, null) {
		return nil
	}
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if open, err := stream.Stat(); err == nil && os.SameFile(info, open) {
			return stream
		}
	}
	return nil
}

// followLinks also follows a link to a file that does not exist yet. Stat has ruled out a loop.
func followLinks(path string) (string, error) {
	for {
		folder, base := filepath.Split(path)
		if base == "" {
			return "", syscall.ENOENT
		}
		folder, err := filepath.EvalSymlinks(folder + ".")
		if err != nil {
			return "", err
		}
		path = filepath.Join(folder, base)
		link, err := os.Readlink(path)
		if err != nil {
			return filepath.Abs(path)
		}
		if path = link; !filepath.IsAbs(link) {
			path = folder + string(filepath.Separator) + link
		}
	}
}

// IsStdout reports whether the matrix goes to standard output.
func (o *output) IsStdout() bool { return o.stream == os.Stdout }

// Replaces reports whether the output would overwrite the regular file at path, which need not exist yet. It may be FILE:NAME.
func (o *output) Replaces(path string) bool {
	path, _ = matfile.SplitName(path)
	if info, err := os.Stat(path); err == nil {
		return o.old != nil && info.Mode().IsRegular() && os.SameFile(info, o.old)
	}
	target, err := followLinks(path)
	return err == nil && target == o.target
}

func (o *output) failure(err error) error {
	if err == nil {
		return nil
	}
	return fault.New(fault.File, "%s: cannot write the output: %v", o.name, cmp.Or(errors.Unwrap(err), err))
}

func (o *output) create() (err error) {
	o.lock.Lock()
	defer o.lock.Unlock()
	switch {
	case o.stream != nil:
		o.file = o.stream
	case o.target == "":
		o.file, err = os.OpenFile(o.name, os.O_WRONLY, 0)
	default:
		mode := fs.FileMode(0o666)
		if o.old != nil {
			mode = 0o600 // until Close gives it the old file's
		}
		o.file, err = os.OpenFile(filepath.Join(filepath.Dir(o.target), ".pselinv-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	}
	return err
}

// Write creates the file at first.
func (o *output) Write(data []byte) (count int, err error) {
	if o.file == nil {
		err = o.create()
	}
	if err == nil {
		count, err = o.file.Write(data)
	}
	return count, o.failure(err)
}

// Close ends the writing. A full disk may show only here.
func (o *output) Close() error { return o.failure(o.settle()) }

func (o *output) settle() error {
	switch {
	case o.stream != nil || o.file == nil:
		return nil
	case o.target == "":
		return o.file.Close()
	}
	if o.old != nil {
		// Not every user and file system can keep these, and the result is worth more than they are.
		if owner, ok := o.old.Sys().(*syscall.Stat_t); ok {
			_ = o.file.Chown(-1, int(owner.Gid))
			_ = o.file.Chown(int(owner.Uid), -1)
		}
		_ = o.file.Chmod(o.old.Mode().Perm())
	}
	if err := o.file.Sync(); err != nil && !errors.Is(err, syscall.EINVAL) && !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	return o.file.Close()
}

// Commit puts the written file in its place.
func (o *output) Commit() error {
	o.lock.Lock()
	defer o.lock.Unlock()
	if o.target == "" || o.file == nil {
		return nil
	}
	err := os.Rename(o.file.Name(), o.target)
	if err == nil {
		o.file = nil
	}
	return o.failure(err)
}

// Discard removes what was written and not committed.
func (o *output) Discard() {
	if o.target == "" {
		return // without the lock, which create holds for as long as a pipe has no reader
	}
	o.lock.Lock()
	defer o.lock.Unlock()
	if o.file != nil {
		_ = o.file.Close() // the content is lost either way
		_ = os.Remove(o.file.Name())
	}
}
