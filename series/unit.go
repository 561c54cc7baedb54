package series

import (
	"fmt"
	"strings"
	"time"
)

// A Unit is a unit of measure. A file may bring others than those named here,
// which are kept as written. Common spellings, such as "cfs", "m³/s" and
// "deg F", are understood wherever a Unit is asked for, and so are depths per
// hour and per day, such as "mm/h".
type Unit string

// Units that can be converted. A depth is the total over one step.
const (
	MM   Unit = "mm"
	CM   Unit = "cm"
	Inch Unit = "in"

	Celsius    Unit = "°C"
	Fahrenheit Unit = "°F"

	CMS Unit = "m3/s"  // cubic metres per second
	CFS Unit = "ft3/s" // cubic feet per second
	LPS Unit = "l/s"   // litres per second

	KM2        Unit = "km2"
	Acre       Unit = "acre"
	SquareMile Unit = "mi2"
)

// Exact factors, for figures written in a program: 640 * KM2PerAcre is in km².
const (
	MMPerInch        = 25.4
	CMSPerCFS        = 0.3048 * 0.3048 * 0.3048
	KM2PerSquareMile = 1.609344 * 1.609344
	KM2PerAcre       = KM2PerSquareMile / 640
)

// DepthToFlow turns mm over a step on an area in km² into m³/s.
func DepthToFlow(depth, area float64, step time.Duration) float64 {
	return depth * area * 1000 / step.Seconds()
}

// FlowToDepth turns m³/s from an area in km² into mm over a step.
func FlowToDepth(flow, area float64, step time.Duration) float64 {
	return flow * step.Seconds() / (area * 1000)
}

// Convert changes a value from one unit to another of the same kind.
func Convert(value float64, from, to Unit) (float64, error) {
	a, b := lookupUnit(from), lookupUnit(to)
	if a == nil || b == nil || a.kind != b.kind || (a.per == 0) != (b.per == 0) {
		return 0, fmt.Errorf("series: cannot convert %s to %s", quote(string(from)), quote(string(to)))
	}
	if a == b {
		return value, nil
	}
	return b.fromBase(a.toBase(value, day), day), nil
}

type unitKind int

const (
	depthKind       unitKind = iota + 1 // base: mm
	temperatureKind                     // base: °C
	dischargeKind                       // base: m³/s
	areaKind                            // base: km²
)

// unitDef defines a unit by base = (value − zero) × times ÷ over.
type unitDef struct {
	unit              Unit
	kind              unitKind
	times, over, zero float64
	per               time.Duration // for a depth that is a rate
	spellings         string        // as squeezeUnit leaves them
}

const (
	tenthMM      Unit = "0.1 mm"
	tenthCelsius Unit = "0.1 °C"
)

var unitDefs = []unitDef{
	{MM, depthKind, 1, 1, 0, 0, "mm millimeters millimetres millimeter millimetre kg/m2 kgm-2 mm/step"},
	{CM, depthKind, 10, 1, 0, 0, "cm centimeters centimetres"},
	{"m", depthKind, 1000, 1, 0, 0, "m meters metres"},
	{"ft", depthKind, 304.8, 1, 0, 0, "ft feet"},
	{Inch, depthKind, MMPerInch, 1, 0, 0, "in inch inches"},
	{tenthMM, depthKind, 1, 10, 0, 0, "01mm tenthsofmm"},
	{"mm/day", depthKind, 1, 1, 0, day, "mm/day mm/d mmd mmday mmd-1 mmday-1 mm/j mm/jour"},
	{"mm/h", depthKind, 1, 1, 0, time.Hour, "mm/h mm/hr mm/hour mmh mmhr mmh-1 mmhr-1"},
	{"mm/s", depthKind, 1, 1, 0, time.Second, "mm/s mms-1 kg/m2/s kgm-2s-1"},
	{"cm/day", depthKind, 10, 1, 0, day, "cm/day cm/d"},
	{"in/day", depthKind, MMPerInch, 1, 0, day, "in/day in/d inches/day inch/day"},
	{"in/h", depthKind, MMPerInch, 1, 0, time.Hour, "in/h in/hr in/hour inches/hour inch/h"},
	{Celsius, temperatureKind, 1, 1, 0, 0, "°c c degc degreesc degreec celsius degreescelsius degreecelsius oc ℃"},
	{Fahrenheit, temperatureKind, 5, 9, 32, 0, "°f f degf degreesf degreef fahrenheit degreesfahrenheit ℉"},
	{"K", temperatureKind, 1, 1, 273.15, 0, "k kelvin degk °k"},
	{tenthCelsius, temperatureKind, 1, 10, 0, 0, "01°c 01c 01degc"},
	{CMS, dischargeKind, 1, 1, 0, 0, "m3/s m3s cms cumec cumecs m3s-1 m3/sec cubicmeters/second cubicmetres/second cubicmeter/second cubicmetre/second m\ufffd/s"},
	{CFS, dischargeKind, CMSPerCFS, 1, 0, 0, "ft3/s ft3s cfs cusec cusecs ft3s-1 ft3/sec cubicfeet/second"},
	{LPS, dischargeKind, 1, 1000, 0, 0, "l/s ls lps ls-1 l/sec liters/second litres/second"},
	{"m3/day", dischargeKind, 1, 86400, 0, 0, "m3/day m3/d m3d"},
	{"m3/h", dischargeKind, 1, 3600, 0, 0, "m3/h m3/hr m3h"},
	{"ML/day", dischargeKind, 1000, 86400, 0, 0, "ml/day ml/d"},
	{KM2, areaKind, 1, 1, 0, 0, "km2 sqkm km\ufffd"},
	{"m2", areaKind, 1, 1e6, 0, 0, "m2"},
	{"ha", areaKind, 1, 100, 0, 0, "ha hectare hectares"},
	{Acre, areaKind, KM2PerAcre, 1, 0, 0, "acre acres ac"},
	{SquareMile, areaKind, KM2PerSquareMile, 1, 0, 0, "mi2 sqmi squaremiles"},
}

var unitsBySpelling = func() map[string]*unitDef {
	index := map[string]*unitDef{}
	for i := range unitDefs {
		for _, spelling := range strings.Fields(unitDefs[i].spellings) {
			index[spelling] = &unitDefs[i]
		}
	}
	return index
}()

var squeezeUnit = strings.NewReplacer(" per ", "/", "_per_", "/", " ", "", "_", "", "^", "", ".", "", "*", "", "·", "",
	"³", "3", "²", "2", "⁻", "-", "¹", "1", "º", "°", "˚", "°", "â°", "°", "â³", "3",
	"¡ã", "°", "¡æ", "°", "\ufffd‹", "°", "¡", "°") // the degree sign of GBK, CP949, Shift JIS and Mac Roman, read as Windows-1252

// lookupUnit returns nil for a unit that cannot be converted.
func lookupUnit(u Unit) *unitDef {
	text := strings.ToLower(string(u))
	if def := unitsBySpelling[squeezeUnit.Replace(text)]; def != nil || !strings.HasPrefix(text, "en ") && !strings.HasPrefix(text, "in ") {
		return def
	}
	return unitsBySpelling[squeezeUnit.Replace(text[len("in "):])] // "in mm", and in French "en m³/s"
}

// canonical returns the usual spelling of a unit.
func (u Unit) canonical() Unit {
	if def := lookupUnit(u); def != nil {
		return def.unit
	}
	return u
}

func (u Unit) kind() unitKind {
	if def := lookupUnit(u); def != nil {
		return def.kind
	}
	return 0
}

func (d *unitDef) toBase(v float64, step time.Duration) float64 {
	v = (v - d.zero) * d.times / d.over
	if d.per != 0 {
		v *= float64(step) / float64(d.per)
	}
	return v
}

func (d *unitDef) fromBase(v float64, step time.Duration) float64 {
	if d.per != 0 {
		v *= float64(d.per) / float64(step)
	}
	return v*d.over/d.times + d.zero
}
