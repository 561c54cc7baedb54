package grid

import (
	"cmp"
	"math"

	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/fastmath"
)

// Evaporation holds the constants of Kristensen and Jensen's method. A field
// that is 0 takes the usual value given beside it.
//
// Of each day's rain the canopy catches the first S = Interception·LAI mm, and a share
// min(S/1 mm, 0.2) of the rest; but no more than its empty room and the day before's demand.
//
// Of the demand Ep = Kc·PET, the canopy and then ponded water take what they
// hold. From the rest, with θ the water content, θw the wilting point and θf
// field capacity:
//
//	transpiration    = f1·f2·Ep, drawn from the root zone in proportion to e^(−RootDecay·depth)
//	soil evaporation = C2·Ep + (Ep − transpiration − C2·Ep)·f4·(1 − f1), from the top 10 cm
//
//	f1 = C2 + C1·LAI, and 0 with no leaves
//	f2 = 1 − ((θf − θ)/(θf − θw))^(C3/Ep)
//	f4 = (θ − m)/(θf − m), where m = (θw + θf)/2
//
// Each f is held within 0 to 1, and the total within Ep. Both stop at the wilting point.
type Evaporation struct {
	Interception float64 `param:"0.01,1,log,optional" unit:"mm" doc:"water held by each unit of leaf area index"` // 0.05
	C1           float64 `param:"0.05,1,optional" doc:"rise of transpiration with leaf area index"`               // 0.3
	C2           float64 `param:"0.01,0.5,optional" doc:"least share of the demand that is met"`                  // 0.2
	C3           float64 `param:"2,50,log,optional" unit:"mm/d" doc:"the higher, the later plants feel drought"`  // 20
	RootDecay    float64 `param:"0.05,5,log,optional" unit:"1/m" doc:"fall of root density with depth"`           // AROOT; 0.25
}

const (
	evaporatingDepth = 100.0 // of soil that evaporates directly, mm

	// Pressure heads in m: pF 2 and 4.2.
	fieldCapacityHead = -1
	wiltingHead       = -158

	// mostTaken is the largest share of a node's available water that one step
	// takes, since the sink is fixed at the start of the step.
	mostTaken = 0.5
)

func (e Evaporation) withDefaults() Evaporation {
	return Evaporation{cmp.Or(e.Interception, 0.05), cmp.Or(e.C1, 0.3), cmp.Or(e.C2, 0.2), cmp.Or(e.C3, 20), cmp.Or(e.RootDecay, 0.25)}
}

func (e Evaporation) validate() error {
	return cmp.Or(check.NonNegative("Interception", e.Interception), check.NonNegative("C1", e.C1), check.Range("C2", e.C2, 0, 1),
		check.NonNegative("C3", e.C3), check.Range("RootDecay", e.RootDecay, 0, 100))
}

// retention is what matters of the soil in one node.
type retention struct {
	wilting, fieldCapacity, saturated float64 // m³/m³
	conductivity                      float64 // saturated, m/d
}

// vegetation is a land use during one weather step.
type vegetation struct {
	Stage
	cover float64   // f1
	roots []float64 // share of the roots in each node that has any
}

// grow sets the vegetation to a stage, in a soil of the given node thicknesses.
func (v *vegetation) grow(stage Stage, e *Evaporation, nodes []float64) {
	v.Stage, v.cover, v.roots = stage, 0, v.roots[:0]
	if stage.LAI == 0 || stage.RootDepth == 0 {
		return
	}
	v.cover = min(1, e.C2+e.C1*stage.LAI)
	var top, total float64
	for _, thickness := range nodes {
		if top >= stage.RootDepth {
			break
		}
		mass := -math.Exp(-e.RootDecay*top) * math.Expm1(-e.RootDecay*min(thickness, stage.RootDepth-top))
		v.roots = append(v.roots, mass)
		top, total = top+thickness, total+mass
	}
	for node := range v.roots {
		v.roots[node] /= total
	}
}

// rootZone is one column as the sinks see it.
type rootZone struct {
	thickness []float64 // mm
	retention []retention
	moisture  []float64 // m³/m³
	taken     []float64 // the result: mm over the step, from each node
}

// topsoil returns the mean water content of the soil that evaporates directly, in m³/m³, and its retention.
func (z *rootZone) topsoil() (theta float64, r retention) {
	left := evaporatingDepth
	for node := 0; node < len(z.moisture) && left > 1e-9; node++ {
		own, within := &z.retention[node], min(z.thickness[node], left)
		left -= within
		share := within / evaporatingDepth
		theta += share * z.moisture[node]
		r.wilting, r.fieldCapacity, r.saturated = r.wilting+share*own.wilting, r.fieldCapacity+share*own.fieldCapacity, r.saturated+share*own.saturated
	}
	return theta, r
}

// transpire sets what the roots take towards a demand in mm, and returns the sum.
// The stress exponent is C3/Ep.
func (z *rootZone) transpire(v *vegetation, demand, exponent float64) (total float64) {
	for node, share := range v.roots {
		theta, r := z.moisture[node], &z.retention[node]
		if theta <= r.wilting {
			continue
		}
		want := v.cover * share * demand
		if theta < r.fieldCapacity {
			want *= max(0, 1-fastmath.Pow((r.fieldCapacity-theta)/(r.fieldCapacity-r.wilting), exponent))
		}
		z.taken[node] = min(want, mostTaken*(theta-r.wilting)*z.thickness[node])
		total += z.taken[node]
	}
	return total
}

// evaporate adds soil evaporation to what is taken, and returns it. The demand,
// and the part of it that transpiration has met, are in mm.
func (z *rootZone) evaporate(c2, cover, demand, transpired float64) (total float64) {
	left := evaporatingDepth
	for node := 0; node < len(z.taken) && left > 1e-9; node++ {
		theta, r, within := z.moisture[node], &z.retention[node], min(z.thickness[node], left)
		left -= within
		if theta <= r.wilting {
			continue
		}
		want := demand * c2
		if middle := (r.wilting + r.fieldCapacity) / 2; theta > middle {
			want += (demand - transpired - want) * min(1, (theta-middle)/(r.fieldCapacity-middle)) * (1 - cover)
		}
		want = min(want, demand-transpired) * within / evaporatingDepth
		taken := max(0, min(want, mostTaken*(theta-r.wilting)*z.thickness[node]-z.taken[node]))
		z.taken[node] += taken
		total += taken
	}
	return total
}
