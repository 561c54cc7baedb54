// Package grid models a whole watershed on a grid of square cells, with the
// processes of MIKE SHE as Oogathoo (2006) describes them: snow, interception,
// Kristensen–Jensen evapotranspiration, a Richards column in every cell,
// groundwater, drains and diffusive-wave overland flow. It adds streams, perched
// water and frozen soil.
//
// A [Watershed] is a [freshet.Process], so package model runs, calibrates,
// clones and saves it like any other. [Watershed.EndPeriod] gives the water
// balance and the maps of a month or a year as the run goes.
//
// The maps are read and prepared by packages raster and folder. The solvers can be
// used alone: see packages richards, groundwater, overland and channel.
package grid
