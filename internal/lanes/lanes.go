// Package lanes runs one structure for many members at once.
package lanes

// Width is the most members in a group.
const Width = 32
