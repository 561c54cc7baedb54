// Package frequency estimates how large a flood comes once in so many years.
//
// [AnnualMaxima] takes each water year's peak from a series of flows, [Fit] fits
// a distribution to the peaks, and the [Curve] gives the flood of any return
// period, with confidence limits. All of it takes the years to be independent
// and alike: a dam, a trend or a mix of two kinds of flood may go unnoticed.
package frequency
