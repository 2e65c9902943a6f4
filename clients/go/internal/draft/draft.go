// Package draft writes files so that a crash or a full disk leaves either the whole old file or the
// whole new one. Each of its errors is an [*fs.PathError] with the path that the caller gave.
package draft

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"syscall"
)

const mostLinks = 40 // As in Linux.

// ErrNotRegular refuses a directory, a pipe or a device.
var ErrNotRegular = errors.New("it is not a regular file; name one")

// /dev/stdout leads to such a folder, and on to any file that the shell has opened for this process.
var descriptors = regexp.MustCompile(`^/proc/.*/fd$`)

// File holds new contents for a path. Until Publish, they go to a hidden file beside it.
type File struct {
	path, target string
	earlier      fs.FileInfo // The file that it replaces, or nil.
	file         *os.File
	published    bool
}

// Open begins a draft. If the path is a symbolic link, the link stays and its target is replaced.
func Open(path string) (*File, error) {
	f := &File{path: path}
	if err := f.findTarget(); err != nil {
		return nil, f.named(err)
	}
	var id [8]byte
	_, err := rand.Read(id[:])
	if err != nil {
		return nil, f.named(err)
	}
	mode := fs.FileMode(0o666)
	if f.earlier != nil {
		mode = 0o600 // Nobody else may read the draft of a file that may be private.
	}
	hidden := filepath.Join(filepath.Dir(f.target), fmt.Sprintf(".%x.draft", id))
	if f.file, err = os.OpenFile(hidden, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode); err != nil {
		return nil, f.named(err)
	}
	return f, nil
}

// Append writes the pieces in turn.
func (f *File) Append(pieces ...[]byte) error {
	for _, piece := range pieces {
		if _, err := f.file.Write(piece); err != nil {
			return f.named(err)
		}
	}
	return nil
}

// Publish puts all that is written so far on the disk, under its name. Writing may go on.
func (f *File) Publish() error {
	if f.published {
		return f.named(f.file.Sync())
	}
	if f.earlier != nil {
		copyOwner(f.earlier, f.file)
		if err := f.file.Chmod(f.earlier.Mode()); !isNilOrUnsupported(err) {
			return f.named(err)
		}
	}
	if err := f.file.Sync(); err != nil {
		return f.named(err)
	}
	if err := os.Rename(f.file.Name(), f.target); err != nil {
		return f.named(err)
	}
	f.published = true
	if err := syncFolder(filepath.Dir(f.target)); !isNilOrUnsupported(err) {
		return f.named(err)
	}
	return nil
}

// Close drops a draft that was never published. A failure here would repeat that of a write.
func (f *File) Close() {
	_ = f.file.Close()
	if !f.published {
		_ = os.Remove(f.file.Name())
	}
}

// findTarget follows symbolic links to a regular file, whether or not that exists.
func (f *File) findTarget() error {
	next := f.path
	for links := 0; links < mostLinks; links++ {
		folder, name := filepath.Split(next)
		folder, err := filepath.EvalSymlinks(folder + ".")
		if err != nil {
			return err
		}
		if name == "" || descriptors.MatchString(folder) {
			break
		}
		f.target = filepath.Join(folder, name)
		info, err := os.Lstat(f.target)
		switch {
		case errors.Is(err, fs.ErrNotExist):
			return nil
		case err != nil:
			return err
		case info.Mode().IsRegular():
			f.earlier = info
			return nil
		case info.Mode()&fs.ModeSymlink == 0:
			return ErrNotRegular
		}
		if next, err = os.Readlink(f.target); err != nil {
			return err
		}
		if !filepath.IsAbs(next) {
			next = folder + string(filepath.Separator) + next // Join would resolve ".." before links.
		}
	}
	return ErrNotRegular
}

// named puts the caller's path in the place of the draft's.
func (f *File) named(err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return &fs.PathError{Op: "write", Path: f.path, Err: err}
}

func syncFolder(path string) error {
	folder, err := os.Open(path)
	if err != nil {
		return err
	}
	defer folder.Close()
	return folder.Sync()
}

// isNilOrUnsupported accepts what our rights or the file system do not allow.
func isNilOrUnsupported(err error) bool {
	return err == nil || errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EINVAL) || errors.Is(err, syscall.ENOTSUP)
}
