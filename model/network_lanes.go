package model

import (
	"slices"

	"github.com/freshet-hydro/freshet/internal/lanes"
)

// subBasinTeams take the like sub-basins of a network through each block of steps, ahead of its reaches.
type subBasinTeams []*team

// formTeams puts sub-basins of one shape together, and tells the sweep where their runoff will be.
func (r *networkRun) formTeams(n *Network) (teams subBasinTeams) {
	const fewest = 4 // members that make a team faster than they are alone
	type kind struct {
		shape
		visits []visit
	}
	var kinds []kind
	var s shape
	for _, v := range n.layout.visits {
		// A caller's part may read others of its node, which must then be at its own step.
		node := &n.Nodes[v.node]
		if v.weather == absent || len(n.Nodes) < fewest || !s.suits(node.Process, r.weather[v.weather], r.forcing.steps) || s.single > 0 ||
			node.Reach != nil && needsOf(node.Reach).unknown {
			continue
		}
		i := slices.IndexFunc(kinds, func(k kind) bool { return slices.Equal(k.parts, s.parts) })
		if i < 0 {
			i, kinds, s = len(kinds), append(kinds, kind{shape: s}), shape{}
		}
		kinds[i].visits = append(kinds[i].visits, v)
	}
	r.ahead = nil
	for _, k := range kinds {
		for visits := range slices.Chunk(k.visits, lanes.Width) {
			if len(visits) < fewest {
				continue
			}
			if r.ahead == nil {
				r.ahead = make([][]float64, len(n.Nodes))
			}
			t, flows := &team{scratch: &r.scratch}, make([][blockSteps]float64, len(visits))
			for i, v := range visits {
				r.ahead[v.node] = flows[i][:]
				t.seats = append(t.seats, &seat{process: n.Nodes[v.node].Process, weather: r.weather[v.weather], total: &r.totals[v.node], flow: flows[i][:]})
			}
			teams = append(teams, t)
		}
	}
	return teams
}

func (teams subBasinTeams) advance(from, to int) error {
	for _, t := range teams {
		t.advance(from, to, 0)
		if err := t.err(); err != nil {
			return err
		}
	}
	return nil
}

func (teams subBasinTeams) store() {
	for _, t := range teams {
		t.store()
	}
}
