// Package infiltration holds soils and surfaces: the stores that decide how
// much water enters the ground and how much runs off. Each is a [freshet.Process].
//
// [VariableArea] and [TwoLayer] are soils for continuous runs, and [Holtan] is
// one for storms. [Depression], [Impervious] and [Partition] are surfaces.
// [Frost] is the state of frozen ground, for any soil to use.
package infiltration
