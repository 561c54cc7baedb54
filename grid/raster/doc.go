// Package raster holds maps on a grid of square cells. It reads ESRI ASCII, ESRI's
// .bil and single-band GeoTIFF, writes ESRI ASCII, coarsens and resamples maps, treats
// the pits and flats of a terrain model, and finds the catchment of an outlet.
// Its subpackage utm projects a map in degrees to metres.
//
// Rows count from 0 in the north and columns from 0 in the west. A cell with no
// data is NaN. No function changes the map that it is given.
package raster
