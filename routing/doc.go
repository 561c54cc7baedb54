// Package routing delays flow on its way to the outlet and down the river.
//
// Each router is a [freshet.Router]: it takes the mean inflow over a step and
// returns the mean outflow. Times are in hours. The linear routers serve any
// unit of flow; those that know a channel's shape need m³/s.
package routing
