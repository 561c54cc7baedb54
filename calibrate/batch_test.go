package calibrate

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// inBatches returns the problem with Batch in place of Func, and notes the size of each batch.
func inBatches(p Problem, width int, sizes *[]int) Problem {
	f := p.Func
	p.Func, p.Width = nil, width
	p.Batch = func(trials []Trial) error {
		*sizes = append(*sizes, len(trials))
		for i := range trials {
			trials[i].Loss, trials[i].Err = f(trials[i].X)
		}
		return nil
	}
	return p
}

var errCliff = errors.New("over the cliff")

func valleyWithCliff() Problem {
	return Problem{Params: cube(4, -2, 2), Func: func(x []float64) (float64, error) {
		if x[3] > 1.5 {
			return 0, errCliff
		}
		first, _ := rosenbrock(x)
		second, _ := rosenbrock(x[2:])
		return first + second, nil
	}}
}

var sameError = cmp.Comparer(func(a, b error) bool { return a == b })

func TestBatchesAndGuessesChangeNoBit(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, method Method) {
		settings := Settings{Method: method, Budget: 900, Seed: 3}
		want, err := Minimize(t.Context(), valleyWithCliff(), settings)
		if err != nil {
			t.Fatal(err)
		}
		for _, width := range []int{0, 5, 32} {
			got, err := Minimize(t.Context(), inBatches(valleyWithCliff(), width, new([]int)), settings)
			if diff := cmp.Diff(want, got, sameError); err != nil || diff != "" {
				t.Fatalf("Width %d: %v\n%.500s", width, err, diff)
			}
		}
	})
}

func TestWidthSavesBatches(t *testing.T) {
	var plain, wide []int
	found, _ := Minimize(t.Context(), inBatches(valleyWithCliff(), 0, &plain), Settings{})
	Minimize(t.Context(), inBatches(valleyWithCliff(), 32, &wide), Settings{})
	ran := 0
	for _, size := range plain {
		ran += size
	}
	if ran != found.Runs {
		t.Errorf("with no Width, Batch ran %d trials and the search counts %d", ran, found.Runs)
	}
	if 3*len(wide) > 2*len(plain) {
		t.Errorf("%d batches with Width 32, against %d without", len(wide), len(plain))
	}
}

func TestAJournalServesFuncAndBatchAlike(t *testing.T) {
	settings := Settings{Budget: 400, Journal: filepath.Join(t.TempDir(), "journal")}
	problem := Problem{Params: cube(2, -2, 2), Func: rosenbrock}
	want, _ := Minimize(t.Context(), inBatches(problem, 32, new([]int)), settings)
	var sizes []int
	got, err := Minimize(t.Context(), inBatches(problem, 32, &sizes), settings)
	if err != nil || !cmp.Equal(want, got) || !cmp.Equal(sizes, []int{1}) {
		t.Errorf("resuming ran batches of %v, and gave %v; want only the check of the best trial", sizes, err)
	}
}

func TestAProblemHasOneFunction(t *testing.T) {
	withContext, batch := func(context.Context, []float64) (float64, error) { return 0, nil }, func([]Trial) error { return nil }
	for want, problem := range map[string]Problem{
		": Func and FuncContext are set":  {Func: bowl(0), FuncContext: withContext},
		": Func and Batch are set":        {Func: bowl(0), Batch: batch},
		": FuncContext and Batch are set": {FuncContext: withContext, Batch: batch},
	} {
		problem.Params = cube(1, 0, 1)
		_, ofMinimize := Minimize(t.Context(), problem, Settings{})
		_, ofMorris := Morris(t.Context(), problem, MorrisSettings{})
		_, ofSobol := Sobol(t.Context(), problem, SobolSettings{})
		_, ofSample := Sample(t.Context(), problem, SampleSettings{})
		for _, err := range []error{ofMinimize, ofMorris, ofSobol, ofSample} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
	}
}

func TestABatchThatSortsItsTrialsPairsNoLossWithAnotherPoint(t *testing.T) {
	problem := inBatches(Problem{Params: cube(2, -2, 2), Func: rosenbrock}, 0, new([]int))
	inOrder := problem.Batch
	problem.Batch = func(trials []Trial) error {
		slices.Reverse(trials)
		return inOrder(trials)
	}
	if found, err := Minimize(t.Context(), problem, Settings{Method: SCE{}}); err == nil || !strings.Contains(err.Error(), "reordered") {
		t.Errorf("got %+v and %v", found, err)
	}
}

func TestABatchThatFails(t *testing.T) {
	for want, batch := range map[string]func([]Trial) error{
		"queue is full":        func([]Trial) error { return errors.New("queue is full") },
		"panic":                func([]Trial) error { panic("no") },
		"neither Loss nor Err": func([]Trial) error { return nil },
		"the loss is NaN":      func(trials []Trial) error { trials[0].Loss = math.NaN(); return nil },
	} {
		if _, err := Minimize(t.Context(), Problem{Params: cube(2, 0, 1), Batch: batch}, Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
