package main

import (
	"context"
	"embed"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/examples/internal/cli"
	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/model"
)

//go:embed page
var page embed.FS

func (b *bench) handler() http.Handler {
	mux := http.NewServeMux()
	for pattern, file := range map[string]string{"GET /{$}": "tune.html", "GET /tune.css": "tune.css", "GET /tune.js": "tune.js"} {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) { http.ServeFileFS(w, r, page, "page/"+file) })
	}
	mux.HandleFunc("GET /setup", func(w http.ResponseWriter, _ *http.Request) {
		s, err := b.setup()
		reply(w, s, err)
	})
	mux.Handle("POST /run", action(b, b.runAndDraw))
	mux.Handle("POST /calibrate", action(b, b.calibratedValues))
	mux.Handle("POST /save", action(b, b.save))
	return localOnly(mux)
}

// A request is the state of the page's controls.
type request struct {
	Model    string
	Values   []float64 // in the order of model.Params
	From, To int       // the days to draw, counted from the start of the warm-up
	Log      bool
	Width    int // of the picture, px

	subject *subject
	tuned   freshet.Store
}

// action serves a function of the model that the sliders describe.
func action[Answer any](b *bench, do func(context.Context, request) (Answer, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var req request
		var answer Answer
		err := json.NewDecoder(http.MaxBytesReader(w, r.Body, 1<<20)).Decode(&req)
		if err == nil {
			req.subject, err = b.named(req.Model)
		}
		if err == nil {
			req.tuned, err = req.subject.with(req.Values)
		}
		if err == nil {
			answer, err = do(r.Context(), req)
		}
		reply(w, answer, err)
	}
}

func reply[Answer any](w http.ResponseWriter, answer Answer, err error) {
	var data []byte
	if err == nil {
		data, err = json.Marshal(answer)
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusUnprocessableEntity)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	w.Write(data) // if this fails, the page has gone
}

type setup struct {
	Title, First string
	Days, Warmup int
	Warnings     []string
	Models       []modelSetup
}

type modelSetup struct {
	Name, Title string
	Params      []model.Param
}

func (b *bench) setup() (setup, error) {
	s := setup{Title: b.basin.Title, First: b.first.name, Days: len(b.weather), Warmup: b.warmup, Warnings: b.basin.Warnings}
	for _, subject := range b.subjects {
		params, err := subject.sliders()
		if err != nil {
			return s, err
		}
		s.Models = append(s.Models, modelSetup{subject.name, subject.title, params})
	}
	return s, nil
}

type drawing struct {
	SVG    string
	Scores [][]string // rows of period, dates, NSE, KGE and bias
}

func (b *bench) runAndDraw(ctx context.Context, req request) (drawing, error) {
	from, to := req.From, req.To
	if from < 0 || to <= from || to > len(b.weather) {
		return drawing{}, fmt.Errorf("days %d to %d are not within the record's %d", from, to, len(b.weather))
	}
	flow, err := b.simulate(ctx, req.tuned)
	if err != nil {
		return drawing{}, err
	}
	h := chart.Hydrograph{Observed: b.obs[from:to], Simulated: []chart.Series{{Values: flow[from:to]}}, Unit: "mm/d", Log: req.Log}
	for _, w := range b.weather[from:to] {
		h.Time, h.Precip = append(h.Time, w.Time), append(h.Precip, w.Precip)
	}
	var svg strings.Builder
	if err := chart.WriteSVG(&svg, h, chart.Settings{Width: min(max(req.Width, 320), 2400)}); err != nil {
		return drawing{}, err
	}
	return drawing{svg.String(), [][]string{
		b.scores("Calibration", flow, b.warmup, b.held),
		b.scores("Validation", flow, b.held, len(flow)),
		b.scores("In view", flow, from, to),
	}}, nil
}

func (b *bench) scores(period string, flow []float64, from, to int) []string {
	text := func(format string, score func(obs, sim []float64) (float64, error)) string {
		value, err := score(b.obs[from:to], flow[from:to])
		if err != nil { // undefined here, as where there are no readings
			return "–"
		}
		return fmt.Sprintf(format, value)
	}
	dates := b.weather[from].Time.Format(time.DateOnly) + " to " + b.weather[to-1].Time.Format(time.DateOnly)
	return []string{period, dates, text("%.3f", metrics.NSE), text("%.3f", metrics.KGE), text("%+.1f%%", metrics.PercentBias)}
}

func (b *bench) calibratedValues(ctx context.Context, req request) (values []float64, err error) {
	fitted, err := b.calibrate(ctx, req.subject, req.tuned)
	if err != nil {
		return nil, err
	}
	params, err := model.Params(fitted)
	for _, p := range params {
		values = append(values, p.Value)
	}
	return values, err
}

// save writes the model's snapshot under a new number, so that no earlier one is lost.
func (b *bench) save(_ context.Context, req request) (path string, err error) {
	if err := req.tuned.Validate(b.weather[0].Step); err != nil {
		return "", err
	}
	snapshot, err := model.Snapshot(req.tuned)
	if err != nil {
		return "", err
	}
	b.saving.Lock()
	defer b.saving.Unlock()
	for n := 1; ; n++ {
		path = filepath.Join(b.out, fmt.Sprintf("%s-%d.json", req.subject.name, n))
		if _, err := os.Lstat(path); err != nil {
			return path, cli.WriteFile(path, snapshot)
		}
	}
}
