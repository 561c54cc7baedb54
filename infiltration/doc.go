// Package infiltration holds soils and surfaces: the stores that decide how
// much water enters the ground and how much runs off. Each is a
// [freshet.Process]. [Frost] is the state of frozen ground, for any soil to use.
package infiltration
