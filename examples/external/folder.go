package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"
)

// An input is a file or a folder among the program's inputs.
type input struct {
	name string // its path from the top
	fs.FileInfo
}

// list returns all that is below a folder within root, parents first. It follows
// links, since a run could write to the original through a copy of one.
func list(root, below string) (inputs []input, err error) {
	entries, err := os.ReadDir(filepath.Join(root, below))
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		name := filepath.Join(below, entry.Name())
		info, err := os.Stat(filepath.Join(root, name))
		if err != nil {
			return nil, err
		}
		if inputs = append(inputs, input{name, info}); info.IsDir() {
			within, err := list(root, name)
			if err != nil {
				return nil, err
			}
			inputs = append(inputs, within...)
		} else if !info.Mode().IsRegular() {
			return nil, fmt.Errorf("%s is neither a file nor a folder", filepath.Join(root, name))
		}
	}
	return inputs, nil
}

// A folder is where one worker runs the program.
type folder struct {
	path   string
	copies map[string]fs.FileInfo // of each input, by path, as it was when it was made
}

// reset leaves the inputs in the folder, and nothing else. It copies only those that a run has changed or removed.
func (f *folder) reset(root string, inputs []input) error {
	if err := os.MkdirAll(f.path, 0o777); err != nil {
		return err
	}
	intact := map[string]fs.FileInfo{}
	err := filepath.WalkDir(f.path, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || path == f.path {
			return err
		}
		now, err := os.Lstat(path)
		if err != nil {
			return err
		}
		if unchanged(f.copies[path], now) {
			intact[path] = now
			return nil
		}
		if err := os.RemoveAll(path); err != nil || !now.IsDir() {
			return err
		}
		return fs.SkipDir
	})
	if f.copies = intact; err != nil {
		return err
	}
	for _, in := range inputs {
		if path := filepath.Join(f.path, in.name); f.copies[path] == nil {
			if err := in.copy(root, path); err != nil {
				return err
			}
			if f.copies[path], err = os.Lstat(path); err != nil {
				return err
			}
		}
	}
	return nil
}

func unchanged(was, now fs.FileInfo) bool {
	return was != nil && os.SameFile(was, now) && was.Mode() == now.Mode() &&
		(now.IsDir() || was.Size() == now.Size() && was.ModTime().Equal(now.ModTime()))
}

// copy dates a file a minute before its original, so that a write shows however coarse the clock is.
func (in input) copy(root, path string) error {
	if in.IsDir() {
		return os.Mkdir(path, 0o777)
	}
	from, err := os.Open(filepath.Join(root, in.name))
	if err != nil {
		return err
	}
	defer from.Close()
	to, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666|in.Mode().Perm())
	if err != nil {
		return err
	}
	_, err = io.Copy(to, from)
	return errors.Join(err, to.Close(), os.Chtimes(path, time.Time{}, in.ModTime().Add(-time.Minute)))
}
