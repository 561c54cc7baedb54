package cli

import (
	"math"

	"github.com/freshet-hydro/freshet/model"
)

// Scores is a period's fit, as the programs write it in JSON.
type Scores struct {
	NSE float64  `json:"nse"`
	KGE *float64 `json:"kge"` // null where it is undefined
}

// ScoresOf returns the scores of a period.
func ScoresOf(p model.Period) Scores {
	if math.IsNaN(p.KGE) {
		return Scores{NSE: p.NSE}
	}
	return Scores{p.NSE, &p.KGE}
}
