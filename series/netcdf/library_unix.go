//go:build ((linux && !android) || (darwin && !ios)) && (amd64 || arm64)

package netcdf

import (
	"fmt"
	"runtime"

	"github.com/ebitengine/purego"
)

func libraryNames() []string {
	if runtime.GOOS == "darwin" {
		return []string{"/opt/homebrew/lib/libnetcdf.dylib", "/usr/local/lib/libnetcdf.dylib", "/opt/local/lib/libnetcdf.dylib"}
	}
	names := []string{"libnetcdf.so"}
	for version := 30; version >= 13; version-- { // without the package for developers, only a numbered name exists
		names = append(names, fmt.Sprint("libnetcdf.so.", version))
	}
	return names
}

func openLibrary(name string) (symbol func(string) (uintptr, error), err error) {
	handle, err := purego.Dlopen(name, purego.RTLD_NOW|purego.RTLD_LOCAL)
	return func(name string) (uintptr, error) { return purego.Dlsym(handle, name) }, err
}
