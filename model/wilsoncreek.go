package model

import "github.com/freshet-hydro/freshet/reservoir"

// wilsonCreekFieldCapacity is three feet of soil at three inches a foot, in mm.
// It only limits the deficit that a storm can start with.
const wilsonCreekFieldCapacity = 9 * 25.4

// WilsonCreekA returns Model A of Harrison (1980): one store that releases what
// it holds above field capacity, with the thesis's storage constant of 69.94 h.
// It starts at field capacity.
//
// It does not evaporate, so it is for single storms: see [RunStorms]. The
// thesis's constant baseflow and dam outflow are a storm's Added flow.
func WilsonCreekA() Stack {
	return Stack{&reservoir.Threshold{Level: wilsonCreekFieldCapacity, K: 69.94, Storage: wilsonCreekFieldCapacity}}
}

// WilsonCreek returns the two-reservoir model of Harrison (1980), for single
// storms like [WilsonCreekA]. Above field capacity, the field store gives direct
// runoff, reported as interflow, and percolates to a spring store, whose flow is
// reported as baseflow.
//
// It is a reconstruction from the thesis's synopsis and sections 2.4 to 2.6,
// which give no values. The three storage constants, "Threshold.K",
// "Threshold.PercolationK" and "Linear.K", are starting points that need
// calibrating. Section 2.4 also lets the spring store lose water to deep
// percolation. That outlet is closed until "Linear.DeepK" is set or freed.
func WilsonCreek() Stack {
	return Stack{
		&reservoir.Threshold{Level: wilsonCreekFieldCapacity, K: 20, PercolationK: 20, Storage: wilsonCreekFieldCapacity},
		&reservoir.Linear{K: 100},
	}
}
