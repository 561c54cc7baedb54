package series

import "regexp"

// agencies holds what each publisher's files mean but do not say. The first
// entry that fits a file applies.
var agencies = []*agency{
	{
		name: "USGS", keys: "monitoringlocationid parametercode | timeseriesid parametercode",
		latitude: "y", unsorted: true,
	},
	{
		name: "USGS", keys: "siteno | agencycd | gaugeid streamflow flag", meanings: map[string]string{"P": provisional},
		zones: map[string]float64{ // its codes that package parse lacks, or that mean something else elsewhere
			"ACSST": 10.5, "AESST": 11, "AFT": 4.5, "AWSST": 9, "BST": 1, "BT": 3, "CADT": 10.5, "CAST": 9.5, "CCT": 8, "CETDST": 2,
			"DNT": 1, "DST": 1, "EASST": 11, "EAST": 10, "EETDST": 3, "FST": 1, "FWT": 2, "GST": 10, "IDLE": 12, "IDLW": -12, "IST": 2,
			"IT": 3.5, "JT": 7.5, "LIGT": 10, "MEST": 2, "MET": 1, "METDST": 2, "MEWT": 1, "MT": 8.5, "NFT": -3.5, "NOR": 1, "NZT": 12,
			"SADT": 10.5, "SAT": 9.5, "SET": 1, "SST": 2, "SWT": 1, "WADT": 8, "WAST": 7, "WAT": -1, "WDT": 9, "WETDST": 1, "WST": 8,
			"ZP-11": -11, "ZP-2": -2, "ZP-3": -3, "ZP11": 11, "ZP4": 4, "ZP5": 5, "ZP6": 6,
		},
	},
	waterSurvey,
	{
		name: "the Water Survey of Canada", keys: "id year dd jan dec", meanings: waterSurvey.meanings,
		stacked: []Column{waterSurvey.variables["1"], waterSurvey.variables["2"]},
	},
	{
		name: "GeoMet", keys: "stationnumber provterrstateloc | dischargesymbolen | levelsymbolen", latitude: "y", unsorted: true,
		details: "identifier dischargesymbolfr levelsymbolfr",
		columns: map[string]Column{"discharge": {Unit: CMS, Quantity: Flow}, "level": {Unit: "m"}},
	},
	{
		name: "GeoMet", keys: "climateidentifier localdate | localdate totalprecipitation", latitude: "y", unsorted: true,
		details: "stnid source utcyear utcmonth utcday", void: ecccVoid, meanings: ecccMeanings,
		columns: map[string]Column{
			"meantemperature": degrees(Temp), "mintemperature": degrees(TempMin), "maxtemperature": degrees(TempMax), "temp": degrees(Temp),
			"totalprecipitation": millimetres(Precip), "precipamount": millimetres(Precip), "totalrain": millimetres(""),
			"totalsnow": {Unit: CM}, "snowonground": {Unit: CM},
		},
	},
	{name: "Environment Canada", keys: "totalprecipflag | totalrainflag | préciptotindicateur | climateid", void: ecccVoid, meanings: ecccMeanings},
	{
		name: "NOAA's Global Summary of the Day", keys: "station frshtt", closed: true, marks: []float64{99.99, 9999.9},
		void: []voidingFlag{{regexp.MustCompile(`^I$`), "no precipitation was reported"}},
		columns: map[string]Column{"prcp": {Unit: Inch, Quantity: Precip}, "temp": {Unit: Fahrenheit, Quantity: Temp},
			"min": {Unit: Fahrenheit, Quantity: TempMin}, "max": {Unit: Fahrenheit, Quantity: TempMax}},
	},
	ghcn,
	{
		name: "KNMI", keys: "stn yyyymmdd hh", closed: true, trace: -1, endsStep: true,
		columns: map[string]Column{"rh": {Unit: tenthMM, Quantity: Precip}, "t": {Unit: tenthCelsius, Quantity: Temp}, "q": {Unit: "J/cm2"}},
	},
	{
		name: "KNMI", keys: "stn yyyymmdd rd", closed: true, columns: map[string]Column{"rd": {Unit: tenthMM, Quantity: Precip}},
		remark: "KNMI's rain gauges are read at 08:00 UTC, so most of a day's total fell on the day before its date.",
	},
	{
		name: "KNMI", keys: "stn yyyymmdd", closed: true, trace: -1,
		columns: map[string]Column{"rh": {Unit: tenthMM, Quantity: Precip}, "ev24": {Unit: tenthMM, Quantity: PET}, "q": {Unit: "J/cm2"},
			"tg": {Unit: tenthCelsius, Quantity: Temp}, "tn": {Unit: tenthCelsius, Quantity: TempMin}, "tx": {Unit: tenthCelsius, Quantity: TempMax}},
	},
	{name: "DWD", keys: "stationsid messdatum r1", closed: true, decimal: '.', endsStep: true, columns: map[string]Column{"r1": millimetres(Precip)}},
	{
		name: "DWD", keys: "stationsid messdatum", closed: true, decimal: '.',
		columns: map[string]Column{"rsk": millimetres(Precip), "rs": millimetres(Precip), "rws10": millimetres(Precip),
			"tmk": degrees(Temp), "tttu": degrees(Temp), "tt10": degrees(Temp), "tnk": degrees(TempMin), "txk": degrees(TempMax)},
	},
	{
		name: "Météo-France", keys: "numposte aaaammjjhh", closed: true, decimal: '.', details: "alti", flagPrefix: "q", endsStep: true,
		columns: map[string]Column{"rr1": millimetres(Precip), "t": degrees(Temp), "tn": degrees(TempMin), "tx": degrees(TempMax)},
	},
	{
		name: "Météo-France", keys: "numposte aaaammjj", closed: true, decimal: '.', details: "alti", flagPrefix: "q",
		columns: map[string]Column{"rr": millimetres(Precip), "tm": degrees(Temp), "tn": degrees(TempMin), "tx": degrees(TempMax),
			"etpmon": millimetres(PET)},
	},
	{name: "Hydroportail", keys: "valeur statut qualification", details: "statut qualification méthode continuité"},
	{
		name: "GRDC", keys: "yyyymmdd hhmm original calculated", closed: true, decimal: '.',
		void:    []voidingFlag{{regexp.MustCompile(`^99$`), "its provider advises against using it"}},
		columns: map[string]Column{"original": {Unit: CMS}, "calculated": {Unit: CMS, Quantity: Flow}},
	},
	{name: "GRDC", keys: "yyyymmdd hhmm value", decimal: '.'},
	{name: "WISKI", keys: "timestamp value qualitycode", decimal: '.'},
	{name: "LamaH", keys: "yyyy dd qobs ckhs", decimal: '.', columns: map[string]Column{"qobs": {Unit: CMS, Quantity: Flow}}},
	{
		name: "LamaH", keys: "yyyy dd 2mtempmean prec", closed: true, decimal: '.',
		columns: map[string]Column{"prec": millimetres(Precip), "2mtempmean": degrees(Temp), "2mtempmin": degrees(TempMin), "2mtempmax": degrees(TempMax)},
	},
	{
		name: "CAMELS", keys: "dischargevol dischargespec | dischargevolobs dischargespecobs",
		columns: map[string]Column{"dischargevol": {Unit: CMS, Quantity: Flow}, "dischargespec": {Unit: "mm/day", Quantity: Flow},
			"dischargevolobs": {Unit: CMS, Quantity: Flow}, "dischargespecobs": {Unit: "mm/day", Quantity: Flow},
			"precipitation": millimetres(Precip), "precipitationmean": millimetres(Precip), "pet": millimetres(PET),
			"temperature": degrees(Temp), "temperaturemean": degrees(Temp), "temperaturemin": degrees(TempMin), "temperaturemax": degrees(TempMax)},
	},
	{
		name: "Caravan", keys: "streamflow totalprecipitationsum temperature2mmean", closed: true,
		columns: map[string]Column{"streamflow": {Unit: "mm/day", Quantity: Flow}, "totalprecipitationsum": millimetres(Precip),
			"temperature2mmean": degrees(Temp), "temperature2mmin": degrees(TempMin), "temperature2mmax": degrees(TempMax)},
	},
	{name: "the National River Flow Archive", banner: regexp.MustCompile(`(?im)^\W*dataType\W(?s:.*)\n\W*data\W+last\W`), header: "date value flag"},
	{ // a table of samples alone has no steps to end
		name: "Campbell's TOA5", banner: regexp.MustCompile(`(?im)^\W*TOA5\b(?s:.*)[\W_](Tot|Avg|Max|Min)\W`),
		endsStep: true, marks: []float64{7999, -7999, -6999},
	},
}

var waterSurvey = &agency{
	name: "the Water Survey of Canada", keys: "param id | param sym | parameterparamètre", meanings: map[string]string{"B": ice},
	variables: map[string]Column{ // 1 and 2 in historical downloads, 47 and 46 in real-time ones
		"1": wscDischarge, "47": wscDischarge, "discharge": wscDischarge,
		"2": wscLevel, "46": wscLevel, "waterlevel": wscLevel,
	},
}

var (
	wscDischarge = Column{Name: "Discharge", Unit: CMS, Quantity: Flow}
	wscLevel     = Column{Name: "Water level", Unit: "m"}

	ecccMeanings = map[string]string{"B": estimated, "F": estimated}
	ecccVoid     = []voidingFlag{
		{regexp.MustCompile(`^C$`), "precipitation occurred, amount uncertain"},
		{regexp.MustCompile(`^L$`), "precipitation may or may not have occurred"},
		{regexp.MustCompile(`^[MNY]$`), "no value was observed"},
	}
)

// ghcn is also known by its stations' identifiers. Its flags are
// for the measurement, the quality and the source, in that order.
var ghcn = &agency{name: "GHCN-Daily", keys: "prcpattributes | tmaxattributes", void: []voidingFlag{
	{regexp.MustCompile(`^[^,]*, *[A-Z]`), "it failed a quality check"},
	{regexp.MustCompile(`^P(,|$)`), "missing, presumed zero"},
}}

func degrees(q Quantity) Column     { return Column{Unit: Celsius, Quantity: q} }
func millimetres(q Quantity) Column { return Column{Unit: MM, Quantity: q} }
