package report

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/series"
)

// A fit is the scores and the totals of some steps. One that is not defined there is NaN.
type fit struct {
	Name, Use, From, To  string
	from, to             int
	Days                 int     // with an observed flow, or all of them if the basin has none
	NSE, KGE, Bias, RMSE float64 // Bias in %, RMSE in mm a day
	Precip               float64 // mm, over those days
	Observed, Simulated  flow
}

// A flow sums up a series over the days of a fit.
type flow struct {
	Total      float64 // mm
	Depth      float64 // mean, mm a day
	Mean, Peak float64 // m³/s
}

func (s page) flowOf(depths []float64) flow {
	total, peak := math.NaN(), math.NaN()
	if len(depths) > 0 {
		total, peak = floats.Sum(depths), floats.Max(depths)
	}
	mean := total / float64(len(depths))
	discharge := s.Basin.Discharge([]float64{mean, peak})
	return flow{total, mean, discharge[0], discharge[1]}
}

func (s page) fit(name string, from, to int) fit {
	f := fit{Name: name, From: s.Run.Time[from].Format(time.DateOnly), To: s.Run.Time[to-1].Format(time.DateOnly), from: from, to: to}
	obs, sim := s.Observed[from:to], s.Run.Flow[from:to]
	var precip, observed, simulated []float64
	for i, v := range obs {
		if !math.IsNaN(v) || !s.HasFlow {
			precip, observed, simulated = append(precip, s.Run.Precip[from+i]), append(observed, v), append(simulated, sim[i])
		}
	}
	f.Days, f.Precip, f.Observed, f.Simulated = len(precip), s.flowOf(precip).Total, s.flowOf(observed), s.flowOf(simulated)
	score := func(metric func(obs, sim []float64) (float64, error)) float64 {
		const fewest = 30 // days
		value, err := metric(obs, sim)
		if err != nil || f.Days < fewest {
			return math.NaN()
		}
		return value
	}
	f.NSE, f.KGE, f.Bias, f.RMSE = score(metrics.NSE), score(metrics.KGE), score(metrics.PercentBias), score(metrics.RMSE)
	return f
}

// waterYears scores each water year, without the warm-up.
func (s page) waterYears() (years []fit) {
	days := series.Table{Start: s.Run.Time[0], Step: day, Columns: []series.Column{{Values: s.Observed}}}
	for _, year := range days.WaterYears(s.Basin.WaterYearStart) {
		from := max(year.From, s.Scored.From)
		if from >= year.To {
			continue
		}
		f := s.fit(year.Name, from, year.To)
		switch {
		case s.Fitted == nil:
		case year.To <= s.Validation.From:
			f.Use = "calibration"
		case from >= s.Validation.From:
			f.Use = "validation"
		default:
			f.Use = "both"
		}
		years = append(years, f)
	}
	return years
}

// A balanceRow is one term of the water balance, in mm a year.
type balanceRow struct {
	Name   string
	Part   bool      // of the row above
	Annual []float64 // in each period
}

func (s page) balance() []balanceRow {
	run := s.Run
	change := make([]float64, len(run.Stored))
	for i, before := 0, s.Model.Stored(); i < len(change); i++ {
		change[i], before = run.Stored[i]-before, run.Stored[i]
	}
	row := func(name string, part bool, depths []float64) balanceRow {
		r := balanceRow{Name: name, Part: part}
		for _, p := range s.Periods {
			r.Annual = append(r.Annual, floats.Sum(depths[p.from:p.to])*365.25/float64(p.to-p.from))
		}
		return r
	}
	rows := []balanceRow{
		row("Precipitation", false, run.Precip),
		row("+ Gained by correction or exchange", false, run.Gained),
		row("− Evaporation", false, run.Evaporated),
		row("− Simulated flow", false, run.Flow),
		row("overland", true, run.Overland),
		row("interflow", true, run.Interflow),
		row("baseflow", true, run.Baseflow),
		row("− Deep drainage", false, run.Drained),
		row("= Change in storage", false, change),
	}
	return slices.DeleteFunc(rows, func(r balanceRow) bool { return floats.Norm(r.Annual, 1) == 0 })
}

type paramRow struct {
	model.Param
	Position float64 // in the range as it was searched, from 0 to 100
	Bound    string  // "lower", "upper" or empty
}

// params lists those that were calibrated or, after a plain run, all.
func (s page) params() (rows []paramRow, err error) {
	params, err := model.Params(s.Model)
	if s.Fitted != nil {
		params = s.Fitted.Params
	}
	for _, p := range params {
		rows = append(rows, newParamRow(p))
	}
	return rows, err
}

func newParamRow(p model.Param) paramRow {
	const near = 0.5 // % of the range
	row := paramRow{Param: p, Position: 100 * (p.Value - p.Min) / (p.Max - p.Min)}
	if p.Log {
		row.Position = 100 * math.Log(p.Value/p.Min) / math.Log(p.Max/p.Min)
	}
	switch {
	case p.Min == p.Max:
		row.Position = 50
	case row.Position <= near:
		row.Bound = "lower"
	case row.Position >= 100-near:
		row.Bound = "upper"
	}
	return row
}
