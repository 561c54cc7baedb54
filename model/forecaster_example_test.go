package model_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"math"
	"os"
	"path/filepath"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
)

// A job that runs every morning: it resumes, catches up, saves and forecasts.
func ExampleForecaster() {
	dir, err := os.MkdirTemp("", "forecast")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "forecaster.json")

	// A synthetic record stands in for a database. The gauge fails on the 13th of each month.
	const day = 24 * time.Hour
	first := time.Date(2020, time.January, 1, 0, 0, 0, 0, time.UTC)
	fetch := func(t time.Time) (freshet.Weather, float64) {
		n := float64(t.Sub(first) / day)
		w := freshet.Weather{Time: t, Step: day, Precip: 3 + 3*math.Sin(n/9), Temp: 10, TempMax: 15}
		if t.Day() == 13 {
			return w, math.NaN()
		}
		return w, 3.3 + 2*math.Sin((n-5)/9) + 0.2*math.Sin(n*n)
	}

	morning := func(today time.Time) error {
		process := &reservoir.Linear{K: 120} // in practice, the Model that Fit returned
		f, err := model.ReadForecasterFile(process, path)
		if errors.Is(err, fs.ErrNotExist) {
			f, err = model.NewForecaster(process, model.ForecasterSettings{Warmup: 60})
		}
		if err != nil {
			return err
		}

		from := f.Next()
		if from.IsZero() {
			from = first
		}
		for t := from; t.Before(today); t = t.Add(day) {
			if err := f.Update(fetch(t)); err != nil {
				return err
			}
		}
		if err := f.WriteFile(path); err != nil {
			return err
		}

		// Three days under past years' weather. A weather forecast would go in the settings.
		forecast, err := f.Forecast(context.Background(), 3, model.ForecastSettings{})
		if err != nil {
			return err
		}
		fmt.Printf("%s: %.1f mm, 90%% within %.1f to %.1f\n", today.Format(time.DateOnly),
			forecast.Mean, forecast.Quantile(0.05), forecast.Quantile(0.95))
		return nil
	}

	for _, d := range []int{28, 29} {
		if err := morning(time.Date(2024, time.February, d, 0, 0, 0, 0, time.UTC)); err != nil {
			log.Fatal(err)
		}
	}
	// Output:
	// 2024-02-28: [1.8 2.1 2.3] mm, 90% within [1.4 1.6 1.8] to [2.2 2.7 3.0]
	// 2024-02-29: [1.7 2.0 2.3] mm, 90% within [1.4 1.6 1.8] to [2.1 2.5 2.9]
}
