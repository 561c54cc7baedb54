// Package overland moves water over the ground on a grid of square cells, as a
// two-dimensional diffusive wave.
//
// Between two cells that share a face, the flow per metre of width is
//
//	q = M (depth − detention)^(5/3) √S
//
// where S is the slope of the water's surface across the face, and Manning's M
// and the detention are those of the cell whose water stands higher. The depth is
// that of its water above the higher of the two grounds.
// Water therefore backs up behind a rise, fills hollows and crosses flats. Below
// a slope of 1e-6, flow is taken as proportional to S. The edges are closed,
// except at outlets.
//
// Steps are implicit and chosen for accuracy alone, so ponds and flats do not
// shorten them. Only wet cells are computed. Water is conserved to rounding at
// any tolerance, and no depth is ever negative.
//
// Maps are slices that run row by row from the north-west corner. Rows and
// columns count from 0.
package overland
