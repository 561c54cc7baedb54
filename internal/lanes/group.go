package lanes

import (
	"reflect"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/fields"
)

// A Group is up to Width models of one structure, on lanes. Each must have taken
// a step of the same length already, which fills its caches.
type Group struct {
	Weather [][]freshet.Weather // of each member, all of one length and one Step
	At      int                 // the step that the present block starts at
	Errs    [Width]error        // the panic of a member's own part, which takes no more steps

	Single [][]freshet.Store // the members of each part that is not on lanes

	step   time.Duration
	filled *Weather // the block that holds the records as they are
	shared bool     // all have the same weather
	stores []func()
	taps   []tap
	linked bool // a part reads another, and no tap serves it
}

type tap struct {
	members []Tapped
	stream  *Stream
}

// NewGroup returns a group with no parts yet.
func NewGroup(weather [][]freshet.Weather) *Group {
	other := func(w []freshet.Weather) bool { return &w[0] != &weather[0][0] }
	return &Group{Weather: weather, step: weather[0][0].Step, shared: !slices.ContainsFunc(weather, other)}
}

// lanes returns the number of members, rounded up to whole vectors.
func (g *Group) lanes() int { return (len(g.Weather) + PerVector - 1) / PerVector * PerVector }

// Store copies the states from the lanes to the members.
func (g *Group) Store() {
	for _, store := range g.stores {
		store()
	}
}

// Sound reports whether the parts of the models can take whole blocks in turn,
// which they cannot if one reads or sets another in mid-block.
func (g *Group) Sound(models []freshet.Process) bool {
	for lane := 0; lane < len(models) && len(g.Single) > 0; lane++ {
		if !fields.Apart(models[lane], Map(g.Single, func(part []freshet.Store) freshet.Store { return part[lane] })) {
			return false
		}
	}
	return !g.linked
}

// tapOn returns what the sources show in each step.
func (g *Group) tapOn(sources []Tapped) *Stream {
	for _, t := range g.taps {
		if slices.Equal(t.members, sources) {
			return t.stream
		}
	}
	g.linked = g.linked || slices.ContainsFunc(sources, func(s Tapped) bool { return s != nil })
	return new(Stream)
}

// Process returns one part of all the members: on lanes if it can be, and otherwise member by member.
func (g *Group) Process(members []freshet.Process) Process {
	if bind := processes[reflect.TypeOf(members[0])]; bind != nil {
		if process := bind(g, members); process.Step != nil {
			return process
		}
	}
	g.Single = append(g.Single, As[freshet.Store](members))
	local, flux := new(freshet.Weather), new(freshet.Flux)
	return Process{Step: func(steps int, water *Stream, w *Weather, out *Flux, drained *Stream) {
		g.eachMember(func(l int) {
			for t := range steps {
				weather := &g.Weather[l][g.At+t] // as in a single run, where a part may keep the pointer
				if w != g.filled {
					*local, weather = *weather, local
					local.Precip, local.PET, local.Temp, local.TempMax = w.Precip[t][l], w.PET[t][l], w.Temp[t][l], w.TempMax[t][l]
				}
				flux.Overland, flux.Interflow, flux.Baseflow = out.Overland[t][l], out.Interflow[t][l], out.Baseflow[t][l]
				flux.Evaporated, flux.Gained = out.Evaporated[t][l], out.Gained[t][l]
				drained[t][l] = members[l].Step(water[t][l], weather, flux)
				out.Overland[t][l], out.Interflow[t][l], out.Baseflow[t][l] = flux.Overland, flux.Interflow, flux.Baseflow
				out.Evaporated[t][l], out.Gained[t][l] = flux.Evaporated, flux.Gained
			}
		})
	}}
}

// Router is [Group.Process] for a router.
func (g *Group) Router(members []freshet.Router) Router {
	if bind := routers[reflect.TypeOf(members[0])]; bind != nil {
		if router := bind(g, members); router != nil {
			return router
		}
	}
	g.Single = append(g.Single, As[freshet.Store](members))
	return func(steps int, flow *Stream) {
		g.eachMember(func(l int) {
			for t := range steps {
				flow[t][l] = members[l].Route(flow[t][l], g.step)
			}
		})
	}
}

func (g *Group) eachMember(do func(lane int)) {
	for lane := range g.Weather {
		if g.Errs[lane] == nil {
			g.Errs[lane] = check.Guard(func() error { do(lane); return nil })
		}
	}
}

// Fill copies the weather of the present block to w.
func (g *Group) Fill(steps int, w *Weather) {
	if g.filled = w; g.shared {
		broadcast(g.Weather[0][g.At:][:steps], g.lanes(), w)
		return
	}
	for l := range g.lanes() {
		weather := g.Weather[min(l, len(g.Weather)-1)][g.At:][:steps]
		for t := range weather {
			from := &weather[t]
			w.Precip[t][l], w.PET[t][l], w.Temp[t][l], w.TempMax[t][l] = from.Precip, from.PET, from.Temp, from.TempMax
		}
	}
}

// Scatter copies a block to each member's own series, from the index at on.
func Scatter(steps int, from *Stream, series [][]float64, at int) {
	whole := 0
	for ; steps == Block && whole+4 <= len(series); whole += 4 {
		to := func(i int) *[Block]float64 { return (*[Block]float64)(series[whole+i][at:]) }
		transpose(&from[0][whole], to(0), to(1), to(2), to(3))
	}
	for l := whole; l < len(series); l++ {
		for t := range steps {
			series[l][at+t] = from[t][l]
		}
	}
}
