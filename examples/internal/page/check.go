package page

import (
	"encoding/json"
	"fmt"
	"io"
)

// Check is a figure that a paper prints, beside the one our model gives.
type Check struct {
	Name  string  `json:"name"` // ends with the unit, as in "runoff, mm"
	Paper float64 `json:"paper"`
	Ours  float64 `json:"ours"`
}

// PrintChecks writes the checks as a JSON array. If a figure is not finite
// it writes nothing, and the error names the check.
func PrintChecks(w io.Writer, checks []Check) error {
	for _, c := range checks {
		if _, err := json.Marshal(c); err != nil {
			return fmt.Errorf("check %q: %w", c.Name, err)
		}
	}
	out := json.NewEncoder(w)
	out.SetIndent("", "  ")
	return out.Encode(append([]Check{}, checks...)) // no checks are [], not null
}
