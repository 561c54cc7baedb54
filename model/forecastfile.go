package model

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/atomicfile"
	"github.com/freshet-hydro/freshet/internal/fields"
	"github.com/freshet-hydro/freshet/internal/updating"
)

const forecasterFormat, forecasterVersion = "freshet-forecaster", 1

type forecasterHeader struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

// savedForecaster is the stored format; docs/guide/forecasting.md describes it.
type savedForecaster struct {
	forecasterHeader
	Next    time.Time           `json:"next"`
	Step    time.Duration       `json:"step_ns"`
	Warmup  int                 `json:"warmup"`
	Years   int                 `json:"years"`
	Model   json.RawMessage     `json:"model"`
	Errors  *updating.Corrector `json:"errors"`
	Weather []pastWeather       `json:"weather"`
}

// Write saves all of the forecaster as versioned JSON: its model's [Snapshot],
// what it has learnt, and the past weather.
func (f *Forecaster) Write(w io.Writer) error {
	data, err := f.encode()
	if err != nil {
		return err
	}
	_, err = w.Write(append(data, '\n'))
	return err
}

// WriteFile saves the forecaster as [Forecaster.Write] does, creating missing
// folders. After a failure or a crash, the file is the old one or the new one,
// whole.
func (f *Forecaster) WriteFile(path string) error { return atomicfile.Write(path, f.Write) }

func (f *Forecaster) encode() ([]byte, error) {
	f.mu.RLock()
	defer f.mu.RUnlock()
	if err := f.usable(); err != nil {
		return nil, err
	}
	snapshot, err := Snapshot(f.process)
	if err != nil {
		return nil, err
	}
	return json.Marshal(savedForecaster{
		forecasterHeader{forecasterFormat, forecasterVersion},
		f.next, f.step, f.settings.Warmup, f.settings.Years, snapshot, f.errors, f.past,
	})
}

// LoadForecaster resumes a saved forecaster, which carries on bit for bit as the
// original would have. Its model is rebuilt as by [Load], with the caller's types in own.
func LoadForecaster(saved []byte, own ...freshet.Store) (*Forecaster, error) {
	return resume(saved, func(snapshot []byte) (freshet.Process, error) {
		store, err := Load(snapshot, own...)
		process, ok := store.(freshet.Process)
		if err == nil && !ok {
			err = fmt.Errorf("model: cannot resume the forecaster: its model is a %T, which is not a process", store)
		}
		return process, err
	})
}

// ReadForecaster is [LoadForecaster] for a program that builds the model itself.
//
// The process only gives the structure, and is not changed: build it as the
// saved one was built, without calibrating it. Its parameters and state are
// read, as by [Restore].
func ReadForecaster(process freshet.Process, r io.Reader) (*Forecaster, error) {
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	return resume(data, func(snapshot []byte) (freshet.Process, error) {
		if err := checkStructure(process); err != nil {
			return nil, err
		}
		restored := Clone(process)
		return restored, Restore(restored, snapshot)
	})
}

func resume(data []byte, load func(snapshot []byte) (freshet.Process, error)) (*Forecaster, error) {
	saved, err := decodeForecaster(fields.AsWritten(data))
	if err != nil {
		return nil, fmt.Errorf("model: cannot resume the forecaster: %w", err)
	}
	process, err := load(saved.Model)
	if err != nil {
		return nil, err
	}
	f, err := NewForecaster(process, ForecasterSettings{Warmup: saved.Warmup, Years: saved.Years})
	if err != nil {
		return nil, err
	}
	if saved.Errors != nil {
		if err := f.process.Validate(saved.Step); err != nil {
			return nil, fmt.Errorf("model: cannot resume the forecaster: %w", err)
		}
	}
	f.next, f.step, f.errors, f.past = atFixedOffset(saved.Next), saved.Step, saved.Errors, saved.Weather
	return f, nil
}

// ReadForecasterFile is [ReadForecaster] for a file. If there is none, the error
// matches fs.ErrNotExist.
func ReadForecasterFile(process freshet.Process, path string) (*Forecaster, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	f, err := ReadForecaster(process, file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

func decodeForecaster(data []byte) (*savedForecaster, error) {
	var header forecasterHeader
	switch err := json.Unmarshal(data, &header); {
	case err != nil:
		return nil, fmt.Errorf("it is cut short, or is not a saved forecaster: %w", err)
	case header.Format != forecasterFormat || header.Version < 1:
		return nil, errors.New("it is not a saved forecaster")
	case header.Version > forecasterVersion:
		return nil, fmt.Errorf("it has version %d, and this Freshet reads up to %d; use a newer Freshet", header.Version, forecasterVersion)
	}
	saved := new(savedForecaster)
	if err := json.Unmarshal(data, saved); err != nil {
		return nil, fmt.Errorf("it is damaged: %w", err)
	}
	if saved.Errors == nil && saved.Step == 0 && saved.Next.IsZero() && len(saved.Weather) == 0 {
		return saved, nil // saved before the first update
	}
	if saved.Errors == nil || saved.Step <= 0 || saved.Next.IsZero() {
		return nil, errors.New("it lacks its time, its step or its record of errors")
	}
	for i, past := range saved.Weather {
		if w := past.at(time.Time{}, saved.Step); !usable(&w) {
			return nil, fmt.Errorf("it is damaged: step %d of its past weather is %v", i, past)
		}
	}
	return saved, saved.Errors.Check(saved.Step)
}
