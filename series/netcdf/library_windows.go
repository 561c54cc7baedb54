//go:build amd64 || arm64

package netcdf

import (
	"os/exec"
	"path/filepath"

	"golang.org/x/sys/windows"
)

func libraryNames() []string { return []string{"netcdf.dll"} }

// openLibrary looks along PATH, and never in the working folder, where a
// library may have come with downloaded data.
func openLibrary(name string) (symbol func(string) (uintptr, error), err error) {
	path, err := exec.LookPath(name)
	if err == nil {
		path, err = filepath.Abs(path)
	}
	if err != nil {
		return nil, err
	}
	handle, err := windows.LoadLibraryEx(path, 0, windows.LOAD_LIBRARY_SEARCH_DLL_LOAD_DIR|windows.LOAD_LIBRARY_SEARCH_DEFAULT_DIRS)
	return func(name string) (uintptr, error) { return windows.GetProcAddress(handle, name) }, err
}
