package netcdf

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"sync"
)

// ErrNoLibrary is wrapped in the error of every call on a system where
// libnetcdf cannot be loaded.
var ErrNoLibrary = errors.New("NetCDF needs the library libnetcdf")

// nc holds the library's functions, named as in netcdf.h. Only a job given to
// withLibrary may call them. A size_t is an int on every supported system.
var nc struct {
	strerror         func(status int32) string
	open, create     func(path string, mode int32, file *int32) int32
	close, enddef    func(file int32) int32
	inqNvars         func(file int32, n *int32) int32
	inqDim           func(file, dim int32, name []byte, length *int) int32
	inqVarndims      func(file, v int32, n *int32) int32
	inqVar           func(file, v int32, name []byte, kind, rank *int32, dims []int32, attributes *int32) int32
	inqVarChunking   func(file, v int32, storage *int32, sizes []int) int32
	setVarChunkCache func(file, v int32, bytes, slots int, preemption float32) int32
	inqAtt           func(file, v int32, name string, kind *int32, length *int) int32
	getAttText       func(file, v int32, name string, text []byte) int32
	getAttString     func(file, v int32, name string, texts []*byte) int32
	getAttDouble     func(file, v int32, name string, values []float64) int32
	getVarText       func(file, v int32, text []byte) int32
	getVarString     func(file, v int32, texts []*byte) int32
	getVaraDouble    func(file, v int32, start, count []int, values []float64) int32
	freeString       func(n int, texts []*byte) int32
	defDim           func(file int32, name string, length int, dim *int32) int32
	defVar           func(file int32, name string, kind, rank int32, dims []int32, v *int32) int32
	putAttText       func(file, v int32, name string, length int, text string) int32
	putAttDouble     func(file, v int32, name string, kind int32, length int, values []float64) int32
	putVarText       func(file, v int32, text []byte) int32
	putVarDouble     func(file, v int32, values []float64) int32
}

// Constants of netcdf.h.
const (
	ncByte, ncChar, ncShort, ncInt, ncFloat, ncDouble = 1, 2, 3, 4, 5, 6
	ncUbyte, ncUshort, ncUint, ncInt64, ncUint64      = 7, 8, 9, 10, 11
	ncString                                          = 12

	ncGlobal      = -1
	ncChunked     = 0
	nc64BitOffset = 0x200
	ncMaxName     = 256
)

// typeBytes is the size of each type of number or character.
var typeBytes = [...]int{ncByte: 1, ncChar: 1, ncShort: 2, ncInt: 4, ncFloat: 4, ncDouble: 8, ncUbyte: 1, ncUshort: 2, ncUint: 4, ncInt64: 8, ncUint64: 8}

const libraryVariable = "FRESHET_LIBNETCDF"

// load binds the first library that opens.
func load() error {
	names := libraryNames()
	if path := os.Getenv(libraryVariable); path != "" {
		names = []string{path}
	}
	var first error
	for _, name := range names {
		err := bind(name)
		if err == nil {
			return nil
		}
		if first == nil {
			first = err
		}
	}
	return fmt.Errorf("%w, which could not be loaded (%v). Install it with \"apt install libnetcdf19\" on Debian 12 (libnetcdf-dev on any Debian or Ubuntu), "+
		"\"dnf install netcdf\" on Fedora, \"brew install netcdf\" on macOS or Unidata's netCDF-C installer on Windows, or set %s to its path",
		ErrNoLibrary, first, libraryVariable)
}

// libraryJobs starts the one thread that uses the library. A lock would not do:
// HDF5 prints its errors on any thread but the one where libnetcdf silenced it.
var libraryJobs = sync.OnceValues(func() (chan<- func(), error) {
	if err := load(); err != nil {
		return nil, err
	}
	jobs := make(chan func())
	go func() {
		runtime.LockOSThread()
		for job := range jobs {
			job()
		}
	}()
	return jobs, nil
})

// withLibrary runs a job when no other is running.
func withLibrary(job func() error) error {
	jobs, err := libraryJobs()
	if err != nil {
		return err
	}
	done := make(chan error)
	jobs <- func() {
		var err error
		defer func() {
			if p := recover(); p != nil {
				err = fault("", "the file could not be handled: %v", p)
			}
			done <- err
		}()
		err = job()
	}
	return <-done
}
