package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"
)

// TestMain lets the test's executable be the stand-in, or a program that misbehaves.
func TestMain(m *testing.M) {
	switch os.Args[min(1, len(os.Args)-1)] {
	case standInCommand:
		main()
	case "moody":
		moody(os.Args[2], os.Args[3])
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
		os.WriteFile("result.txt", fmt.Appendln(nil, 1, 2, n), 0o644)
	}
}

func external(t *testing.T, args ...string) (string, error) {
	var stdout strings.Builder
	err := run(t.Context(), append([]string{"-out", t.TempDir()}, args...), &stdout)
	return stdout.String(), err
}

// moodyFlags sets up moody, with a result left over from another run that would be a perfect fit.
func moodyFlags(t *testing.T, slot string) []string {
	inputs := t.TempDir()
	observed := filepath.Join(inputs, "result.txt")
	self, err := os.Executable()
	if err != nil || os.WriteFile(observed, []byte("1 2 2"), 0o644) != nil {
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
	if reservoirs != 3 || math.Abs(hours-6) > 0.06 || math.Abs(share-0.4) > 0.004 {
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
