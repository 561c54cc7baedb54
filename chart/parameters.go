package chart

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Pairs draws a sample of parameters, such as a posterior: the histogram of
// each, and under it each later parameter against it. The histograms count
// every draw. The dots are at most 1000 draws, spread through the sample.
type Pairs struct {
	Title      string      // optional
	Parameters []Axis      // the name and the scale of each, from 1 to 40
	Draws      [][]float64 // Draws[i][k] is parameter k in draw i
}

func (p Pairs) figure() (*figure, error) {
	t, err := newTiles("Parameters", p.Parameters, 1, "Draws", p.Draws)
	if err != nil {
		return nil, err
	}
	t.histograms, t.dotSize = true, 2
	if most := min(1000, 5000/len(p.Parameters)); len(p.Draws) > most {
		// A fixed stride could meet only one of several interleaved chains; multiples of the golden ratio meet them all.
		t.dotted = make([][]float64, most)
		for i := range t.dotted {
			_, share := math.Modf(float64(i) * math.Phi)
			t.dotted[i] = p.Draws[int(share*float64(len(p.Draws)))]
		}
	}
	return t.figure("Parameter pairs", p.Title), nil
}

// Front draws the points of a Pareto front: on one pair of axes for two
// objectives, and on every pair for more.
type Front struct {
	Title      string      // optional
	Objectives []Axis      // the name and the scale of each, from 2 to 40
	Points     [][]float64 // Points[i][k] is objective k at point i
}

func (f Front) figure() (*figure, error) {
	const kind = "Pareto front"
	t, err := newTiles("Objectives", f.Objectives, 2, "Points", f.Points)
	if err != nil {
		return nil, err
	}
	if t.dotSize = min(dotSize(len(f.Points)), 4); len(t.axes) > 2 {
		return t.figure(kind, f.Title), nil
	}
	p := &panel{y: t.axes[1]}
	p.add(mark{shape: dots, colour: blue, width: dotSize(len(f.Points)), points: t.points(0, 1)})
	return &figure{kind: kind, title: f.Title, width: 600, x: t.axes[0], main: p}, nil
}

// Sobol draws Sobol's indices as a pair of bars for each parameter, the
// largest total at the top. An estimate a little below 0 or above 1 is drawn as
// it is. One beyond ±2 is an error, as it is likely a percentage.
type Sobol struct {
	Title        string    // optional
	Names        []string  // of the parameters, at most 100
	First, Total []float64 // one for each name, as shares of the variance from 0 to 1; First is optional

	// The intervals are optional: the lower and the upper limit for each name.
	FirstIntervals, TotalIntervals [][2]float64
}

func (s Sobol) figure() (*figure, error) {
	const most, nameWidth, barHeight = 100, 190, 0.36 // names; px; rows
	n := len(s.Names)
	if n > most {
		return nil, fmt.Errorf("there are %d Names; at most %d fit", n, most)
	}
	if err := cmp.Or(checkOptional("First", s.First, n, "Names"), checkValues("Total", s.Total, n, "Names"),
		checkShares("First", s.First), checkShares("Total", s.Total), checkIntervals("FirstIntervals", s.FirstIntervals, n), checkIntervals("TotalIntervals", s.TotalIntervals, n)); err != nil {
		return nil, err
	}
	if len(s.First) == 0 && len(s.FirstIntervals) > 0 {
		return nil, errors.New("there are FirstIntervals, but First is empty")
	}
	order := make([]int, n)
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(s.Total[b], s.Total[a]) })

	y := &axis{reversed: true, fixed: true, lo: -0.6, hi: float64(n) - 0.4}
	first, total := mark{shape: boxes, name: "First order", colour: sky}, mark{shape: boxes, name: "Total", colour: orange}
	limits := mark{shape: spans, colour: black, width: 1.4}
	for row, k := range order {
		y.named = append(y.named, tick{value: float64(row), label: shortenStart(s.Names[k], nameWidth)})
		bar := func(m *mark, top, value float64, intervals [][2]float64) {
			m.points, m.lower = append(m.points, point{value, top}), append(m.lower, point{0, top + barHeight})
			if middle := top + barHeight/2; len(intervals) > 0 {
				limits.name = "Confidence interval"
				limits.points, limits.lower = append(limits.points, point{intervals[k][1], middle}), append(limits.lower, point{intervals[k][0], middle})
			}
		}
		if len(s.First) == 0 {
			first.name = ""
			bar(&total, float64(row)-barHeight/2, s.Total[k], s.TotalIntervals)
			continue
		}
		bar(&first, float64(row)-barHeight, s.First[k], s.FirstIntervals)
		bar(&total, float64(row), s.Total[k], s.TotalIntervals)
	}
	if !slices.ContainsFunc(slices.Concat(s.First, s.Total), func(v float64) bool { return !math.IsNaN(v) }) {
		return nil, nothingToDraw(false)
	}
	return &figure{kind: "Sobol indices", title: s.Title, width: 640, height: max(130+28*float64(n), minSide),
		x: &axis{label: "Share of the variance", fromZero: true}, main: &panel{y: y, marks: []mark{first, total, limits}}}, nil
}

// largestShare leaves room for the noise in an estimate from few samples.
const largestShare = 2

func checkShares(field string, shares []float64) error {
	if k := slices.IndexFunc(shares, func(v float64) bool { return math.Abs(v) > largestShare }); k >= 0 {
		return fmt.Errorf("%s[%d] is %g; it must be a share of the variance, from about 0 to 1, not a percentage", field, k, shares[k])
	}
	return nil
}

func checkIntervals(field string, intervals [][2]float64, n int) error {
	if len(intervals) != 0 && len(intervals) != n {
		return fmt.Errorf("%s has %s and Names has %d; they must match", field, check.Count(len(intervals), "interval"), n)
	}
	for k, ends := range intervals {
		if ends[0] > ends[1] {
			return fmt.Errorf("%s[%d] runs from %g to %g; the lower limit comes first", field, k, ends[0], ends[1])
		}
		if ends[0] > largestShare {
			return fmt.Errorf("%s[%d] runs from %g to %g; these must be shares of the variance, not percentages", field, k, ends[0], ends[1])
		}
		if err := checkValues(fmt.Sprintf("%s[%d]", field, k), ends[:], 2, ""); err != nil {
			return err
		}
	}
	return nil
}
