// Package uncertainty says how sure a calibration is. [Fit] draws parameters from their
// posterior, given observed flow whose errors grow with the flow and are autocorrelated.
// The result says which parameters the record determines, and gives bands for any weather.
//
//	posterior, err := uncertainty.Fit(ctx, process, weather, obs, uncertainty.Settings{Warmup: 365})
//	fmt.Print(posterior) // each parameter's interval, and the warnings
//	band, err := posterior.Band(ctx, later, uncertainty.BandSettings{})
//
// The intervals take the model's structure and the weather as given. The bands add the errors
// that the model made in the record, and so hold only while the basin and its data stay alike.
package uncertainty
