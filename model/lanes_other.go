//go:build !amd64 || noasm

package model

// board leaves the members where they are, as there are no kernels.
func (t *team) board() {}
