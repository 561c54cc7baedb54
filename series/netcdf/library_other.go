//go:build !(((linux && !android) || (darwin && !ios) || windows) && (amd64 || arm64))

package netcdf

import "errors"

func libraryNames() []string { return []string{"libnetcdf"} }

func bind(string) error {
	return errors.New("only Linux, macOS and Windows on amd64 and arm64 can load it")
}
