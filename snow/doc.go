// Package snow holds snowpacks. Each is a [freshet.Process] that goes at the
// top of a stack: it keeps the precipitation that falls as snow, and drains
// rain and melt to the store below. Snow is kept as water equivalent, in mm.
package snow
