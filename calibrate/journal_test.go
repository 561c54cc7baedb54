package calibrate

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

// journalled is a problem with a region that fails, and a count of its calls.
func journalled() (Problem, *atomic.Int64) {
	calls := new(atomic.Int64)
	return Problem{
		ID:     "valley, first edition",
		Params: []Param{{Name: "a", Min: -2, Max: 2}, {Name: "b", Min: -1, Max: 3}},
		Start:  []float64{-1, 1},
		Func: func(x []float64) (float64, error) {
			calls.Add(1)
			if x[0] < -1.25 {
				return 0, errors.New("too far \"west\"\nof the valley")
			}
			return rosenbrock(x)
		},
	}, calls
}

func mustRead(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func mustWrite(t *testing.T, path string, data []byte) {
	t.Helper()
	if err := os.WriteFile(path, data, 0o644); err != nil {
		t.Fatal(err)
	}
}

// repeats counts the calls due on resuming: the trials of the result that the
// journal at path cannot answer, the failed ones among them, and one to verify it if it holds any.
func repeats(t *testing.T, path string, problem Problem, result *Result) (n int64) {
	t.Helper()
	header, _ := headerLine(problem)
	known := map[string]bool{}
	for line := range bytes.Lines(mustRead(t, path)) {
		if bytes.HasSuffix(bytes.TrimSpace(line), []byte("}")) && bytes.Contains(line, []byte(`"loss"`)) && !bytes.HasPrefix(header, bytes.TrimSpace(line)) {
			x, _, _ := strings.Cut(string(line[len(`00000000 {"x":`):]), "]")
			known[x] = true
		}
	}
	for _, trial := range result.History {
		if !known[fmt.Sprintf("[%v,%v", trial.X[0], trial.X[1])] {
			n++
		}
	}
	return n + int64(min(1, len(known)))
}

func TestJournalResumesEveryMethodAfterCancel(t *testing.T) {
	for name, method := range everyMethod() {
		t.Run(name, func(t *testing.T) {
			problem, calls := journalled()
			settings := Settings{Method: method, Budget: 200, Seed: 3}
			want := mustMinimize(t, problem, settings)

			settings.Journal = filepath.Join(t.TempDir(), "new folder", "journal")
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			settings.Progress = func(p Progress) {
				if p.Runs == 15 {
					cancel()
				}
			}
			first, err := Minimize(ctx, problem, settings)
			if !errors.Is(err, context.Canceled) {
				t.Fatalf("error %v, want a cancellation", err)
			}
			calls.Store(0)
			settings.Workers = 3
			sameResult(t, want, mustMinimize(t, problem, settings))
			if got, most := calls.Load(), int64(want.Runs-first.Runs+first.Failed+1); got > most {
				t.Errorf("%d trials ran after resuming, want at most %d", got, most)
			}
		})
	}
}

func TestJournalTornAtEveryByte(t *testing.T) {
	problem, calls := journalled()
	settings := Settings{Method: HookeJeeves{}, Budget: 8, Journal: filepath.Join(t.TempDir(), "journal")}
	want := mustMinimize(t, problem, settings)
	whole := mustRead(t, settings.Journal)
	if want.Failed == 0 {
		t.Fatal("the journal should hold a failed trial too")
	}
	stride := 1
	if testing.Short() {
		stride = 13
	}
	for size := 0; size <= len(whole); size += stride {
		mustWrite(t, settings.Journal, whole[:size])
		for _, due := range []int64{repeats(t, settings.Journal, problem, want), 1 + int64(want.Failed)} {
			calls.Store(0)
			sameResult(t, want, mustMinimize(t, problem, settings))
			if calls.Load() != due {
				t.Fatalf("cut to %d bytes: %d trials ran, want %d", size, calls.Load(), due)
			}
		}
	}
}

func TestJournalNeverTrustsADamagedByte(t *testing.T) {
	problem, _ := journalled()
	settings := Settings{Method: HookeJeeves{}, Budget: 8, Journal: filepath.Join(t.TempDir(), "journal")}
	want := mustMinimize(t, problem, settings)
	whole := mustRead(t, settings.Journal)
	for at := bytes.IndexByte(whole, '\n') + 1; at < len(whole); at += 3 {
		damaged := bytes.Clone(whole)
		damaged[at] ^= 1
		mustWrite(t, settings.Journal, damaged)
		sameResult(t, want, mustMinimize(t, problem, settings))
	}
}

// The test runs itself as a child, and kills the child in mid-search.
func TestJournalSurvivesAKill(t *testing.T) {
	problem, calls := journalled()
	settings := Settings{Method: SCE{}, Budget: 300, Seed: 7, Workers: 4}
	if settings.Journal = os.Getenv("CALIBRATE_TEST_JOURNAL"); settings.Journal != "" {
		settings.Progress = func(p Progress) {
			fmt.Println("trial", p.Runs)
			if p.Runs == 250 {
				time.Sleep(time.Minute) // never finish before the kill
			}
		}
		mustMinimize(t, problem, settings)
		return
	}
	want := mustMinimize(t, problem, settings)
	settings.Journal = filepath.Join(t.TempDir(), "journal")
	for _, moment := range []string{"trial 30", "trial 120"} {
		child := exec.Command(os.Args[0], "-test.run=^TestJournalSurvivesAKill$")
		child.Env = append(os.Environ(), "CALIBRATE_TEST_JOURNAL="+settings.Journal)
		output, err := child.StdoutPipe()
		if err == nil {
			err = child.Start()
		}
		if err != nil {
			t.Skipf("cannot start a process here: %v", err)
		}
		for lines := bufio.NewScanner(output); lines.Scan() && lines.Text() != moment; {
		}
		if child.Process.Kill() != nil || child.Wait() == nil {
			t.Fatal("the child ended before it was killed")
		}
	}
	calls.Store(0)
	sameResult(t, want, mustMinimize(t, problem, settings))
	if got := int(calls.Load()); got <= 1 || got > want.Runs-120+want.Failed+1 {
		t.Errorf("%d trials ran after the kill, want 2 to %d", got, want.Runs-120+want.Failed+1)
	}
}

func TestJournalRefusals(t *testing.T) {
	saved := mustRead(t, "testdata/v1.journal")
	newer := []byte(`{"format":"freshet calibration journal","version":2,"params":"reshaped"}` + "\n")
	for name, c := range map[string]struct {
		file   []byte
		change func(*Problem)
		want   string
	}{
		"other data":    {saved, func(p *Problem) { p.ID += "!" }, "ID differs"},
		"other model":   {saved, func(p *Problem) { p.Func = bowl(0, 0) }, "had the loss 4 and now has 2"},
		"broken model":  {saved, func(p *Problem) { p.Func = bowl(0, 0, 0) }, "now fails: panic"},
		"other bounds":  {saved, func(p *Problem) { p.Params[1].Max = 4 }, "parameter 1"},
		"other name":    {saved, func(p *Problem) { p.Params[0].Name = "c" }, "parameter 0"},
		"fewer":         {saved, func(p *Problem) { p.Params, p.Start = p.Params[:1], nil }, "2 parameters, not 1"},
		"other start":   {saved, func(p *Problem) { p.Start[0] = 0 }, "starts from"},
		"newer version": {newer, func(*Problem) {}, "version 2"},
		"not a journal": {[]byte("date,flow\n2020-01-01,3\n"), func(*Problem) {}, "not the header"},
		"one line":      {[]byte("keep me"), func(*Problem) {}, "not the header"},
	} {
		problem, calls := journalled()
		c.change(&problem)
		path := filepath.Join(t.TempDir(), "journal")
		mustWrite(t, path, c.file)
		_, err := Minimize(t.Context(), problem, Settings{Journal: path})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: error %v, want %q", name, err, c.want)
		}
		if calls.Load() > 0 || !bytes.Equal(mustRead(t, path), c.file) {
			t.Errorf("%s: trials ran, or the file changed", name)
		}
	}
	problem, _ := journalled()
	if _, err := Minimize(t.Context(), problem, Settings{Journal: t.TempDir()}); err == nil {
		t.Error("a folder was taken for a journal")
	}
}

func TestJournalWithoutAnID(t *testing.T) {
	broken := func([]float64) (float64, error) { return 0, errors.New("no data") }
	for _, first := range []func([]float64) (float64, error){bowl(0.5), broken} {
		problem := Problem{Params: cube(1, 0, 1), Func: first}
		settings := Settings{Budget: 20, Journal: filepath.Join(t.TempDir(), "journal")}
		want, _ := Minimize(t.Context(), problem, settings)
		got, _ := Minimize(t.Context(), problem, settings)
		sameResult(t, want, got)
		problem.Func = bowl(0.501)
		// A journal of failures alone holds no loss that could be another function's.
		if _, err := Minimize(t.Context(), problem, settings); (want != nil) != (err != nil && strings.Contains(err.Error(), "different problem")) {
			t.Errorf("error %v after the result %v", err, want)
		}
	}
}

func TestJournalVersion1StillOpens(t *testing.T) {
	saved := mustRead(t, "testdata/v1.journal")
	windows := append([]byte("\uFEFF"), bytes.ReplaceAll(saved, []byte("\n"), []byte("\r\n"))...)
	for _, file := range [][]byte{saved, windows} {
		problem, calls := journalled()
		settings := Settings{Method: HookeJeeves{Steps: []float64{0.5, 0.5}}, Budget: 8, Journal: filepath.Join(t.TempDir(), "journal")}
		mustWrite(t, settings.Journal, file)
		got := mustMinimize(t, problem, settings)
		if calls.Load() != 2 {
			t.Errorf("%d trials ran again, want only the one that verifies and the one that failed", calls.Load())
		}
		settings.Journal = ""
		sameResult(t, mustMinimize(t, problem, settings), got)
	}
}

func TestJournalIgnoresAnotherProblemsLines(t *testing.T) {
	problem, calls := journalled()
	problem.ID = "valley, second edition"
	header, _ := headerLine(problem)
	_, foreign, _ := bytes.Cut(mustRead(t, "testdata/v1.journal"), []byte("\n"))
	path := filepath.Join(t.TempDir(), "journal")
	mustWrite(t, path, append(append(header, '\n'), foreign...))
	mustMinimize(t, problem, Settings{Method: HookeJeeves{Steps: []float64{0.5, 0.5}}, Budget: 8, Journal: path})
	if calls.Load() != 8 {
		t.Errorf("%d trials ran, want all 8", calls.Load())
	}
}

func TestJournalUnderOtherSettings(t *testing.T) {
	problem, _ := journalled()
	path := filepath.Join(t.TempDir(), "journal")
	for _, settings := range []Settings{{Budget: 60}, {Budget: 150}, {Budget: 150, Seed: 1}, {Budget: 40, Method: Beard{}}} {
		want := mustMinimize(t, problem, settings)
		settings.Journal = path
		sameResult(t, want, mustMinimize(t, problem, settings))
	}
}

func TestJournalThatCannotBeWrittenStopsWithTheBestSoFar(t *testing.T) {
	problem, _ := journalled()
	s := newSearch(t.Context(), problem, Settings{})
	defer s.crew.dismiss()
	var err error
	if s.journal, err = openJournal(t.Context(), filepath.Join(t.TempDir(), "journal"), problem); err != nil {
		t.Fatal(err)
	}
	s.journal.file.Close()
	got, err := s.result("calibrate", s.solve(SCE{}))
	if !errors.Is(err, os.ErrClosed) || got == nil || got.Runs != 1 {
		t.Errorf("result %+v, error %v; want the first trial and the write's error", got, err)
	}
}
