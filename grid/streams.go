package grid

import (
	"cmp"
	"fmt"
	"math"

	"github.com/freshet-hydro/freshet/grid/channel"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/internal/check"
)

// Streams is a network of channels, traced down the drainage of the terrain. They
// take the overland flow and the seepage of the cells that they cross, and what
// drains and paving deliver. They trade water with the aquifer's first layer
// through their beds, and evaporate over their own width.
type Streams struct {
	// Terrain is the finest map of the ground that there is, in the coordinates of Ground.
	// It gives the streams their course, length, slope and level, which coarse cells
	// would blur. nil means Ground.
	Terrain *raster.Map `clone:"share"`

	SourceArea float64 `unit:"km²"` // that drains to the source of a stream; it must be above 0

	// The width is a power of the area drained, from SourceWidth to Width at the outlet.
	Width       float64 `param:"1,50,log,optional" unit:"m" doc:"width of the stream at the outlet"` // 0 means 1 m times the root of the km²
	SourceWidth float64 `unit:"m"`                                                                   // 0 makes the power ½

	Depth       float64 `param:"0.2,4,log,optional" unit:"m" doc:"depth of the bed below the terrain"`                  // 0 means 1
	Manning     float64 `param:"5,50,log,optional" unit:"m^(1/3)/s" doc:"smoothness: Manning's M, the reciprocal of n"` // 0 means 25
	BedLeakance float64 `param:"0.01,20,log,optional" unit:"1/d" doc:"flow through the bed for each m of head"`         // 0 means 2

	// Riparian is the width of the wet ground along every stream, both banks together. Its plants
	// reach the stream's water, so it evaporates as the stream does and at the stream's cost, while the
	// reach has water. It is cut to what fits in the stream's cell.
	Riparian float64 `param:"0,100,optional" unit:"m" doc:"width of the banks whose plants draw on the stream"`
}

// withDefaults takes the areas, in km², that drain to a source and to the outlet.
func (s Streams) withDefaults(source, outlet float64) Streams {
	s.Width = cmp.Or(s.Width, math.Sqrt(outlet))
	s.SourceWidth = cmp.Or(s.SourceWidth, s.Width*math.Sqrt(source/outlet))
	s.Depth, s.Manning, s.BedLeakance = cmp.Or(s.Depth, 1), cmp.Or(s.Manning, 25), cmp.Or(s.BedLeakance, 2)
	return s
}

func (s *Streams) validate() error {
	if s == nil {
		return nil
	}
	if s.Manning > 0 && s.Manning < 1 {
		return fmt.Errorf("its Manning is %g; it must be M, the reciprocal of n, such as 25", s.Manning)
	}
	return cmp.Or(check.Positive("SourceArea", s.SourceArea), check.Range("Width", s.Width, 0, 1e4), check.Range("SourceWidth", s.SourceWidth, 0, 1e4),
		check.Range("Depth", s.Depth, 0, 30), check.Range("Manning", s.Manning, 0, 1000), check.Range("BedLeakance", s.BedLeakance, 0, 1e6),
		check.Range("Riparian", s.Riparian, 0, 1e4))
}

// streamTolerance is that of the channel's inner steps.
const streamTolerance = 0.02

// streams is the water in the channels. With no reaches, it has no flow.
type streams struct {
	flow            *channel.Network
	basin           *basin `clone:"share"`
	depth, leakance float64

	// What each reach is about to get, in m³: in this soil step, and evenly over the time of an aquifer's step.
	arriving, pending []float64

	gaining []float64 // flow through each reach's bed at the start of the aquifer's step, m³/d

	// The network is taken as well mixed, to tell the origins apart at the outlet. It is in m³.
	mix [origins]float64
}

func newStreams(w *Watershed, b *basin, settings Settings) (s *streams, err error) {
	s = &streams{basin: b, arriving: make([]float64, len(b.reaches)), pending: make([]float64, len(b.reaches)),
		gaining: make([]float64, len(b.reaches))}
	if len(b.reaches) == 0 {
		return s, nil
	}
	given := w.Streams.withDefaults(1, 1)
	s.depth, s.leakance = given.Depth, given.BedLeakance
	reaches := make([]channel.Reach, len(b.reaches))
	for k, r := range b.reaches {
		reaches[k] = r.Reach
	}
	s.flow, err = channel.New(reaches, channel.Settings{Tolerance: streamTolerance / settings.Refine})
	return s, check.All("Streams", err)
}

// stored is in m³.
func (s *streams) stored() (volume float64) {
	if s.flow == nil {
		return 0
	}
	for _, pending := range s.pending {
		volume += pending
	}
	return volume + s.flow.Stored()
}

// receive gives a reach so many m³.
func (s *streams) receive(reach int, from origin, volume float64) {
	if s.mix[from] += volume; from == fromAquifer || from == fromDrains {
		s.pending[reach] += volume
	} else {
		s.arriving[reach] += volume
	}
}

// deliver sends so many m³ from a site to its nearest reach, or with no streams to the outlet.
func (s *simulation) deliver(site int, from origin, volume float64, flows *Balance) {
	if s.streams.flow == nil {
		*from.term(flows) += s.basin.depthOf(volume)
	} else {
		s.streams.receive(s.basin.sites[site].reach, from, volume)
	}
}

// route advances the channels through a soil step, and returns what left the outlet in m³.
func (s *streams) route(a *aquifer, at moment) (outflow float64, err error) {
	days := at.seconds / secondsPerDay
	for k := range s.pending {
		released := s.pending[k] / float64(at.stepsToRelease())
		s.flow.Forcing[k].Inflow = (s.arriving[k] + released) / at.dt.Seconds()
		s.arriving[k], s.pending[k] = 0, s.pending[k]-released
		s.leak(k, a, at.aquiferDays())
	}
	if outflow, err = s.flow.Advance(at.dt); err != nil {
		return 0, err
	}
	for _, r := range s.basin.reaches {
		a.links[r.site].fromStream = 0
	}
	for k, flux := range s.flow.Flux {
		l, leaked := &a.links[s.basin.reaches[k].site], flux.Leaked/s.basin.cellArea()
		l.owed, l.fromStream = l.owed+leaked, l.fromStream+leaked/days
	}
	return outflow, nil
}

// streamStep gathers what the land gave the streams in a soil step, routes it, and books what left them.
func (s *simulation) streamStep(at moment, flows *Balance) error {
	b, net := s.basin, s.streams
	if net.flow == nil {
		return nil
	}
	toVolume := b.cellArea() / mmPerM
	for i := range s.cells {
		c, site := &s.cells[i], &b.sites[i]
		if c.paved > 0 {
			net.receive(site.reach, fromPaving, c.paved*at.seconds*toVolume)
		}
		if site.stream > 0 {
			spilt := s.surface.flow.Outflow[site.index]
			net.receive(site.reach, fromLand, (1-s.surface.seepedShare)*spilt)
			net.receive(site.reach, fromSoil, c.shed*site.toStream*toVolume)
			s.surface.running += c.shed * site.toStream / (at.seconds * float64(len(s.cells)))
			net.mix[fromAquifer] += s.surface.seepedShare * spilt
			net.arriving[site.reach] += s.surface.seepedShare * spilt
		}
	}
	for k, r := range b.reaches {
		net.flow.Forcing[k].Evaporation = s.cells[r.site].openWater / mmPerM * (1 + r.riparian/r.Width)
	}
	outflow, err := net.route(s.aquifer, at)
	if err != nil {
		return err
	}
	for k, flux := range net.flow.Flux {
		t := &s.cells[b.reaches[k].site].tally
		t.pondEvaporation += flux.Evaporated / toVolume
		t.infiltration += flux.Leaked / toVolume
		t.recharge += flux.Leaked / toVolume
	}
	s.waterBanks(at.seconds)
	s.gauges.add(net.flow.Flux)
	net.unmix(outflow, flows)
	return nil
}

// waterBanks notes how much of their banks the streams have just supplied. Beside a dry reach they are land like any other.
func (s *simulation) waterBanks(seconds float64) {
	reaches, flow := s.basin.reaches, s.streams.flow
	for k, r := range reaches {
		if flow.Forcing[k].Evaporation > 0 {
			s.cells[r.site].banks = 0
		}
	}
	for k, r := range reaches {
		if asked := flow.Forcing[k].Evaporation * seconds * r.Length * r.Width; asked > 0 {
			s.cells[r.site].banks += min(flow.Flux[k].Evaporated/asked, 1) * r.Length * r.riparian / s.basin.cellArea()
		}
	}
}
