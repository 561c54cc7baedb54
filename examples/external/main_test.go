package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet/examples/internal/cli"
)

// TestMain lets the test's executable be the stand-in, or a program that misbehaves.
func TestMain(m *testing.M) {
	switch os.Args[min(1, len(os.Args)-1)] {
	case standInCommand:
		main()
	case "moody":
		moody(os.Args[2], os.Args[3])
	case "decay":
		decay(os.Args[2], os.Args[3])
	default:
		m.Run()
	}
}

// moody is best at 3. It hangs at 0, crashes at 1 and writes nothing at 2.
func moody(value, literal string) {
	n, err := strconv.Atoi(value)
	if err != nil || literal != "a b; $HOME > c" || os.Mkdir("in-use", 0o755) != nil {
		os.Exit(3)
	}
	time.Sleep(10 * time.Millisecond)
	os.Remove("in-use")
	switch n {
	case 0:
		time.Sleep(time.Hour)
	case 1:
		fmt.Println("the solver diverged")
		os.Exit(1)
	case 2:
	default:
		os.WriteFile("result.txt", fmt.Appendf(nil, "1\n2\n%d\n", n), 0o644)
	}
}

// recession lists exp(−t/k) for ten steps, each by the format.
func recession(format string, k float64) (text string) {
	for t := range 10 {
		text += fmt.Sprintf(format+"\n", t, math.Exp(-float64(t)/k))
	}
	return text
}

const plain = "%.[2]9f"

// decay writes the recession for the first number of k.txt, with the named habit. It adds a byte to the tally.
func decay(habit, tally string) {
	if file, err := os.OpenFile(tally, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o644); err == nil {
		file.WriteString(".")
		file.Close()
	}
	number := func(name string) (k float64) {
		text, _ := os.ReadFile(name)
		fmt.Sscan(string(text), &k)
		return k
	}
	k, format := number("k.txt"), plain
	switch habit {
	case "deaf":
		k = 3
	case "columns":
		format = "%d %g"
	case "crash":
		os.Exit(1)
	case "restart":
		k += number("restart")
		os.WriteFile("restart", []byte("2"), 0o644)
	}
	os.WriteFile("result.txt", []byte(recession(format, k)), 0o644)
}

// external returns the warnings, and then what was printed.
func external(t *testing.T, args ...string) (string, error) {
	stderr, err := os.Create(filepath.Join(t.TempDir(), "stderr"))
	if err != nil {
		t.Fatal(err)
	}
	defer stderr.Close()
	defer func(was *os.File) { os.Stderr = was }(os.Stderr)
	os.Stderr = stderr
	var stdout strings.Builder
	err = run(t.Context(), append([]string{"-out", t.TempDir()}, args...), &stdout)
	warned, _ := os.ReadFile(stderr.Name())
	return string(warned) + stdout.String(), err
}

func write(t *testing.T, path, text string) string {
	if err := cli.WriteFile(path, []byte(text)); err != nil {
		t.Fatal(err)
	}
	return path
}

// calibrateDecay returns all that was said, the error included, and the number of runs.
func calibrateDecay(t *testing.T, habit, template, observed string) (said string, runs int) {
	dir := t.TempDir()
	self, _ := os.Executable()
	tally := filepath.Join(dir, "tally")
	printed, err := external(t, "-program", self, "-arg", "decay", "-arg", habit, "-arg", tally, "-workers", "1", "-budget", "30",
		"-inputs", filepath.Dir(write(t, filepath.Join(dir, "inputs", "k.txt.tpl"), template)), "-observed", write(t, filepath.Join(dir, "obs.txt"), observed))
	if err != nil {
		printed += "error: " + err.Error()
	}
	marks, _ := os.ReadFile(tally)
	return printed, len(marks)
}

func TestMistakesCostFewRuns(t *testing.T) {
	const sound = "{{k 1 20}}"
	obs := recession(plain, 7)
	for want, c := range map[string]struct {
		habit, template, observed string
		runs                      int
	}{
		`obs.txt, line 1, is "0 1"`:           {"", sound, recession("%d %g", 7), 0},
		`result.txt, line 1, is "0 1"`:        {"columns", sound, obs, firstMisfits},
		"10 values, and the observed file 11": {"", sound, obs + "0.2", firstMisfits},
		"the first 20 runs all failed":        {"crash", sound, obs, firstFailures},
		"value 11 is -9999":                   {"", sound, obs + "-9999.0", 0},
		"value 11 is -99.9":                   {"", sound, obs + "-99.9", 0},
		"value 11 is 9.96921e+36":             {"", sound, obs + "9.96921e36", 0},
		"obs.txt cannot be scored":            {"", sound, "NaN\nNaN", 0},
		"cannot be scored by nse":             {"", sound, "1\n1", 0},
		"every run has the same score":        {"deaf", "{{k 1 4 integer}}", obs, 4},
		`k.txt.tpl, line 2: "{{n 1 8}" is`:    {"", sound + "\n{{n 1 8}", obs, 0},
		`k.txt.tpl, line 2: "{n 1 8}}" is`:    {"", sound + "\n{n 1 8}}", obs, 0},
		`k.txt.tpl, line 1: "{n 1 8 log}"`:    {"", sound + " {n 1 8 log}", obs, 0},
		`k.txt.tpl, line 1: "{k}}" is not`:    {"", sound + " {k}}", obs, 0},
		`k.txt.tpl, line 3: "n" has no`:       {"", sound + "\r\n\r\n{{n}}", obs, 0},
		`line 2: calibrate: parameter "n"`:    {"", sound + "\n{{n 8 1}}", obs, 0},
	} {
		said, runs := calibrateDecay(t, c.habit, c.template, c.observed)
		if !strings.HasPrefix(said, "error: ") || !strings.Contains(said, want) || runs != c.runs {
			t.Errorf("after %d runs it said %q; want %d and %q", runs, said, c.runs, want)
		}
	}
}

func TestTheScoreAndItsWarnings(t *testing.T) {
	obs := recession(plain, 7)
	for want, c := range map[string]struct {
		habit, template, observed string
		warnings                  int
	}{
		"nse is 1; its ideal is 1.\n  k            7\n": {"restart", `{{k 5 10 integer}} {"a":{"b":{{k}}}}`, obs, 0},
		"The best k, 5, is on a bound":                  {"", "{{k 1 5}}", obs, 1},
		"The value of n may mean nothing":               {"", "{{k 6 8 integer}} {{n 1 3 integer}}", obs, 1},
		"value 10 is 9999":                              {"", "{{k 1 9 integer}}", strings.Replace(obs, "0.276453047", "9999", 1), 3},
		"value 10 is -0.2":                              {"", "{{k 1 9 integer}}", strings.Replace(obs, "0.276453047", "-2.0D-01", 1), 1},
		"value 10 is -0.1":                              {"", "{{k 1 9 integer}}", strings.Replace(obs, "0.276453047", "-0.1", 1), 1},
	} {
		if said, _ := calibrateDecay(t, c.habit, c.template, c.observed); !strings.Contains(said, want) || strings.Count(said, "warning:") != c.warnings {
			t.Errorf("it said %q; want %q, with %d warnings", said, want, c.warnings)
		}
	}
}

// With k = 1 the series is exp(−t), whose sum of squares is 1.156518, and its first five terms sum to 1.571317. Against five
// twos and five zeros the squared error is then 20 − 4·1.571317 + 1.156518 = 14.87125, and that of their mean is 10.
func TestAFitWorseThanTheMean(t *testing.T) {
	said, _ := calibrateDecay(t, "", "{{k 0.5 1}}", "2\n2\n2\n2\n2\n0\n0\n0\n0\n0")
	if !strings.Contains(said, "nse is -0.487125;") || !strings.Contains(said, "worse than the mean") {
		t.Errorf("it said %q", said)
	}
}

func TestAFolderIsResetWithoutCopyingWhatIsUnchanged(t *testing.T) {
	root, f := t.TempDir(), &folder{path: t.TempDir()}
	for _, name := range []string{"large", "rewritten", "removed", "replaced", filepath.Join("deep", "rewritten")} {
		write(t, filepath.Join(root, name), "given")
	}
	os.Symlink("removed", filepath.Join(root, "linked")) // where the system allows it
	inputs, err := list(root, ".")
	if err := cmp.Or(err, f.reset(root, inputs)); err != nil {
		t.Fatal(err)
	}
	in := func(names ...string) string { return filepath.Join(f.path, filepath.Join(names...)) }
	if err := errors.Join(
		os.Remove(filepath.Join(root, "large")), // so that to copy it again would fail
		os.WriteFile(in("rewritten"), []byte("other"), 0o644), os.WriteFile(in("deep", "rewritten"), []byte("other"), 0o644),
		os.WriteFile(in("linked"), []byte("other"), 0o644), os.WriteFile(in("deep", "new"), nil, 0o644),
		os.Remove(in("removed")), os.Remove(in("replaced")), os.MkdirAll(in("replaced", "by"), 0o755), f.reset(root, inputs),
	); err != nil {
		t.Fatal(err)
	}
	left, err := list(f.path, ".")
	if err != nil || !slices.EqualFunc(left, inputs, func(a, b input) bool { return a.name == b.name && a.IsDir() == b.IsDir() }) {
		t.Fatalf("it holds %v: %v", left, err)
	}
	for _, file := range left {
		if text, _ := os.ReadFile(in(file.name)); !file.IsDir() && string(text) != "given" {
			t.Errorf("%s holds %q", file.name, text)
		}
	}
}

// moodyFlags sets up moody, with a result left over from another run that would be a perfect fit.
func moodyFlags(t *testing.T, slot string) []string {
	inputs := t.TempDir()
	observed := filepath.Join(inputs, "result.txt")
	self, err := os.Executable()
	if err != nil || os.WriteFile(observed, []byte("1\n2\n2"), 0o644) != nil {
		t.Fatal("cannot set up the program")
	}
	return []string{"-program", self, "-arg", "moody", "-arg", slot, "-arg", "a b; $HOME > c", "-inputs", inputs, "-observed", observed}
}

func TestTheStandInIsRecovered(t *testing.T) {
	out := t.TempDir()
	printed, err := external(t, "-out", out)
	if err != nil {
		t.Fatal(err)
	}
	var reservoirs, hours, share float64
	best, _ := os.ReadFile(filepath.Join(out, "cascade.txt"))
	fmt.Sscanf(string(best), "reservoirs %g\nhours %g\nshare %g", &reservoirs, &hours, &share)
	if strings.Contains(printed, "warning") || reservoirs != 3 || math.Abs(hours-6) > 0.06 || math.Abs(share-0.4) > 0.004 {
		t.Errorf("want 3, 6 and 0.4; wrote\n%s\nand printed\n%s", best, printed)
	}
}

func TestRunsThatHangCrashOrWriteNothingHaveFailed(t *testing.T) {
	journal := filepath.Join(t.TempDir(), "journal")
	printed, err := external(t, append(moodyFlags(t, "{{n 0 7 integer}}"), "-limit", "3s", "-workers", "4", "-journal", journal)...)
	if err != nil || !strings.Contains(printed, "After 8 runs, of which 3 failed") || !strings.HasSuffix(printed, " 3\n") {
		t.Errorf("printed\n%s%v", printed, err)
	}
	kept, _ := os.ReadFile(journal)
	for _, cause := range []string{"ran out of its 3s", "the solver diverged", "result.txt"} {
		if !strings.Contains(string(kept), cause) {
			t.Errorf("the journal lacks %q:\n%s", cause, kept)
		}
	}
}

func TestMistakes(t *testing.T) {
	for want, args := range map[string][]string{
		"are all needed":      {"-inputs", "here"},
		"has no range":        moodyFlags(t, "{{n}}"),
		"a second range":      moodyFlags(t, "{{n 0 1}}{{n 0 2}}"),
		`"{{n 1}}" must be`:   moodyFlags(t, "{{n 1}}"),
		`1 2 lg}}" must be`:   moodyFlags(t, "{{n 1 2 lg}}"),
		"no argument has a":   moodyFlags(t, "4"),
		"within the worker's": append(moodyFlags(t, "{{n 0 1}}"), "-result", filepath.Join("..", "result.txt")),
		"no-such-program":     append(moodyFlags(t, "{{n 0 1}}"), "-program", "no-such-program"),
		"Workers is -1":       append(moodyFlags(t, "{{n 0 1}}"), "-workers", "-1"),
	} {
		if _, err := external(t, args...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
