package calibrate

import (
	"context"
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// The clock in these tests is synctest's, so they take no time and do not depend on it.

func TestATrialThatIsOutOfTimeFails(t *testing.T) {
	for name, dawdle := range map[string]func(context.Context){
		"stops when told": func(ctx context.Context) { <-ctx.Done() },
		"answers late":    func(context.Context) { time.Sleep(time.Hour) },
	} {
		synctest.Test(t, func(t *testing.T) {
			got := mustMinimize(t, Problem{Params: cube(1, 0, 1), TimeLimit: time.Minute, FuncContext: func(ctx context.Context, x []float64) (float64, error) {
				if time.Sleep(59 * time.Second); x[0] > 0.8 {
					dawdle(ctx)
					return -1, nil
				}
				return square(x[0] - 0.3), nil
			}}, Settings{Budget: 100, Workers: 1})
			for _, trial := range got.History {
				if errors.Is(trial.Err, context.DeadlineExceeded) != (trial.X[0] > 0.8) {
					t.Errorf("%s: %+v", name, trial)
				}
			}
			if got.Failed == 0 || got.Loss < 0 || got.Loss > 1e-6 {
				t.Errorf("%s: the loss is %g, with %d failures", name, got.Loss, got.Failed)
			}
		})
	}
}

func TestTheSearchsDeadlineReachesATrialAndIsNoFailure(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		got, err := Minimize(ctx, Problem{Params: cube(1, 0, 1), Start: []float64{0}, FuncContext: func(ctx context.Context, x []float64) (float64, error) {
			if x[0] > 0 {
				<-ctx.Done()
			}
			return 1, ctx.Err()
		}}, Settings{Workers: 1})
		if !errors.Is(err, context.DeadlineExceeded) || got.Runs != 1 || got.Failed != 0 {
			t.Errorf("got %+v, %v", got, err)
		}
	})
}

func TestATimeLimitThatCannotBeKept(t *testing.T) {
	plain := Problem{Params: cube(1, 0, 1), Func: bowl(0), TimeLimit: time.Second}
	for want, problem := range map[string]Problem{
		"needs FuncContext":   plain,
		"cannot stop a Batch": inBatches(plain, 0, new([]int)),
		"TimeLimit is -1ns":   {Params: plain.Params, Func: plain.Func, TimeLimit: -1},
	} {
		if _, err := Minimize(t.Context(), problem, Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
