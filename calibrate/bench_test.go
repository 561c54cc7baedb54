package calibrate

import (
	"path/filepath"
	"testing"
	"time"
)

// BenchmarkTwoWorkers times the same calibration of HYMOD with one worker and
// with two, turn about, and reports the ratio.
func BenchmarkTwoWorkers(b *testing.B) {
	problem := hymodProblem(b)
	once := problem.Func
	for _, trial := range []struct {
		name    string
		repeats int // of the five years, which take about 0.15 ms
	}{{"5 years", 1}, {"30 years", 6}} {
		problem.Func = func(x []float64) (float64, error) {
			for range trial.repeats - 1 {
				once(x)
			}
			return once(x)
		}
		for _, name := range []string{"default", "SCE", "CMAES"} {
			b.Run(trial.name+"/"+name, func(b *testing.B) {
				var took [2]time.Duration
				for b.Loop() {
					for i := range took {
						start := time.Now()
						mustMinimize(b, problem, Settings{Method: everyMethod()[name], Budget: 1000, Workers: i + 1})
						took[i] += time.Since(start)
					}
				}
				b.ReportMetric(float64(took[0])/float64(took[1]), "speed-up")
			})
		}
	}
}

// BenchmarkOverhead reports what the search itself costs for each trial, with 20 parameters.
func BenchmarkOverhead(b *testing.B) {
	problem := Problem{Params: cube(20, -2, 2), Func: rosenbrockChain}
	for _, name := range []string{"plain", "journal"} {
		b.Run(name, func(b *testing.B) {
			runs := 0
			for b.Loop() {
				settings := Settings{Workers: 1}
				if name == "journal" {
					settings.Journal = filepath.Join(b.TempDir(), "journal")
				}
				runs += mustMinimize(b, problem, settings).Runs
			}
			b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(runs), "µs/trial")
		})
	}
}
