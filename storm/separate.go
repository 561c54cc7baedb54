package storm

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/freshet-hydro/freshet/internal/check"
)

// An Event is one storm and the flow that it caused.
type Event struct {
	From, To int     // it covers record[From:To], and its first step is wet
	Peak     int     // the step of its highest flow, counted in the whole record
	Precip   float64 // mm
}

// SeparateSettings adjusts [Separate]. The zero value suits an hourly record of a small basin.
type SeparateSettings struct {
	MinPrecip float64       // storms with less are left out, mm; 0 means 20
	Fall      float64       // share of its peak under which a storm's flow must fall; 0 means 0.25
	Lull      time.Duration // dry time that must come before a storm; 0 means 6 h
	Tail      time.Duration // dry time after which a storm ends whatever its flow; 0 means 48 h
}

// Separate returns the storms of a record, in order and without overlap.
//
// It follows Whiteley and Ghate (1978): a new storm begins only once the flow has
// fallen under 25% of the last one's peak, so a storm can have several peaks.
// A storm begins with rain after a Lull, and lasts until the next begins or until
// it has been dry for the Tail. Showers that have not reached MinPrecip by a
// Lull are no part of what follows. A storm with no observed flow is left out,
// and so is one that the record's end cuts off before its flow has fallen.
func Separate(precip, flow []float64, step time.Duration, settings SeparateSettings) ([]Event, error) {
	minPrecip, fall := cmp.Or(settings.MinPrecip, 20), cmp.Or(settings.Fall, 0.25)
	lull, tail := cmp.Or(settings.Lull, 6*time.Hour), cmp.Or(settings.Tail, 48*time.Hour)
	err := check.All("storm", checkRecord(precip, flow, step), check.Positive("MinPrecip", minPrecip), check.Range("Fall", fall, 0, 1),
		check.Positive("Lull, in hours,", lull.Hours()), check.AtLeast("Tail, in hours,", tail.Hours(), lull.Hours()))
	if err != nil {
		return nil, err
	}
	var events []Event
	for from := 0; from < len(precip); {
		if precip[from] == 0 {
			from++
			continue
		}
		event, ended := Event{From: from, To: from, Peak: from}, false
		for dry := time.Duration(0); event.To < len(precip) && !ended; {
			now := event.To
			if dry += step; precip[now] > 0 {
				dry = 0
			}
			if flow[now] > flow[event.Peak] || math.IsNaN(flow[event.Peak]) {
				event.Peak = now
			}
			event.To, event.Precip = now+1, event.Precip+precip[now]
			fallen := flow[now] < fall*flow[event.Peak]
			rainNext := event.To < len(precip) && precip[event.To] > 0
			ended = dry >= tail || fallen && event.To == len(precip) ||
				dry >= lull && rainNext && (fallen || event.Precip < minPrecip)
		}
		if ended && event.Precip >= minPrecip && !math.IsNaN(flow[event.Peak]) {
			events = append(events, event)
		}
		from = event.To
	}
	return events, nil
}

func checkRecord(precip, flow []float64, step time.Duration) error {
	if len(precip) != len(flow) {
		return fmt.Errorf("there are %d values of precipitation and %d of flow; they must match", len(precip), len(flow))
	}
	return cmp.Or(check.Step(step), check.EachNonNegative("precip", precip), checkGappy("flow", flow))
}

// checkGappy requires values that are missing, or else finite and not negative.
func checkGappy(name string, values []float64) error {
	for i, v := range values {
		if v < 0 || math.IsInf(v, 0) {
			return check.NonNegative(fmt.Sprintf("%s[%d]", name, i), v)
		}
	}
	return nil
}
