package main

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

func TestAnyArrayRunsAllTheBasinsOrFails(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no shell")
	}
	for _, array := range []struct {
		ids  []int
		step int
		gaps bool
	}{{[]int{0, 1, 2}, 1, false}, {[]int{1, 2}, 1, false}, {[]int{7}, 1, false}, {[]int{2, 5, 8}, 3, false}, {[]int{0, 1, 5}, 1, true}} {
		for i, id := range array.ids {
			script := exec.Command("sh", "batch.sbatch", "echo")
			for name, value := range map[string]int{"ID": id, "MIN": array.ids[0], "MAX": slices.Max(array.ids), "STEP": array.step, "COUNT": len(array.ids)} {
				script.Env = append(script.Environ(), fmt.Sprintf("SLURM_ARRAY_TASK_%s=%d", name, value))
			}
			out, err := script.Output()
			if (err != nil) != array.gaps || !array.gaps && !strings.HasPrefix(string(out), fmt.Sprintf("-task %d -tasks %d ", i, len(array.ids))) {
				t.Errorf("task %d of %v: %q, %v", id, array.ids, out, err)
			}
		}
	}
}
