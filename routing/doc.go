// Package routing delays flow on its way to the outlet and down the river.
//
// Each router is a [freshet.Router]: it takes the mean inflow over a step and
// returns the mean outflow. Times are in hours. The linear routers serve any
// unit of flow; those that know a channel's shape need m³/s.
//
//	Lag, UnitHydrograph, TimeArea    shift and spread
//	Nash, SMTH3                        cascades of linear reservoirs
//	Muskingum                            a reach with fitted constants
//	MuskingumCunge, VariableStorage    a reach from its Section or Rating
//	LevelPool                            a pond or a reservoir
//	Chain                                any of them in series
//
// [PipesQuick] is no router: it forecasts a river from its gauges.
package routing
