// Package study does the main job for one basin: it prepares a daily record from
// the files that agencies serve, calibrates a model on the first half, tests it
// on the second, and says what looks wrong. Package study/report makes a page of it.
//
//	basin, err := study.Read("weather.csv", "flow.rdb", study.Settings{Area: 771, Latitude: new(45.2)})
//	result, err := basin.Calibrate(ctx, model.Default(), study.CalibrateSettings{})
//	fmt.Print(result)        // the scores and the warnings
//	err = result.Save("out") // flow.csv, and model.json for model.Load
//
// [Basin.Run] runs a model as it is, with or without observed flow.
package study
