package model

import (
	"errors"
	"fmt"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/fields"
	"github.com/freshet-hydro/freshet/internal/parts"
)

// Network is a river system: a tree of nodes that drains to one outlet. Any
// node can serve as a gauge.
//
// [RunNetwork] and [FitNetwork] run and calibrate it, and [Network.Step] takes
// one step at a time. It is a [freshet.Store], so [Params], [Clone], [Snapshot]
// and [Restore] work on it. A path starts with the node's name, as in
// "upland.Linear.K" or "upland.Reach.Delay".
type Network struct {
	Nodes []Node `path:"inline"` // in any order

	layout    *layout       `clone:"share"` // of Nodes as they were last stepped
	validated time.Duration // the step that Step has validated this layout for
	scratch   sweep
}

// Node is a point on a river. Its flow is the sum of what arrives from the nodes
// above it, the runoff of its own sub-basin and a measured inflow. It needs at
// least one of the three.
type Node struct {
	Name string // unique in the network
	To   string // the next node downstream; empty for the outlet

	Process freshet.Process `path:"inline"` // the sub-basin that drains to this point, or nil
	Area    float64         // of that sub-basin alone, km²
	Weather string          // names the sub-basin's weather, which nodes may share; empty means Name

	// Inflow adds a measured flow, such as the release from a dam, which is
	// given to each run under the node's Name.
	Inflow bool

	// Reach carries the node's flow down to To, in m³/s. With nil the flow
	// arrives there within the same step.
	Reach freshet.Router

	// Flow is the mean flow at the node over the last step, in m³/s. Only a
	// router that dips below zero can make it negative.
	Flow float64 `state:"signed" unit:"m³/s"`
}

// cubicMetresPerMMKm2 is the volume of 1 mm on 1 km².
const cubicMetresPerMMKm2 = 1000

// Node returns the node with a name, to read or to change, or nil if there is none.
func (n *Network) Node(name string) *Node {
	if n.layout != nil {
		if i, ok := n.layout.index[name]; ok && i < len(n.Nodes) && n.Nodes[i].Name == name {
			return &n.Nodes[i]
		}
	}
	for i := range n.Nodes {
		if n.Nodes[i].Name == name {
			return &n.Nodes[i]
		}
	}
	return nil
}

// Stored returns the water in all sub-basins and reaches, in m³.
func (n *Network) Stored() (volume float64) {
	for i := range n.Nodes {
		node := &n.Nodes[i]
		if node.Process != nil {
			volume += node.Process.Stored() * node.Area * cubicMetresPerMMKm2
		}
		if node.Reach != nil {
			volume += node.Reach.Stored()
		}
	}
	return volume
}

// Validate implements [freshet.Store]. A cycle, a node that drains to an unknown
// name, a second outlet and a node that nothing feeds are errors that name the node.
func (n *Network) Validate(step time.Duration) error {
	if _, err := n.currentLayout(); err != nil {
		return err
	}
	for i := range n.Nodes {
		if err := n.Nodes[i].validate(step); err != nil {
			return fmt.Errorf("model.Network: node %q: %w", n.Nodes[i].Name, err)
		}
	}
	return check.All("model.Network", check.Step(step))
}

func (node *Node) validate(step time.Duration) error {
	switch {
	case node.Process == nil && node.Area != 0:
		return fmt.Errorf("it has an Area of %g and no Process", node.Area)
	case node.Reach != nil && node.To == "":
		return errors.New("it has a Reach and no To; add a node at the foot of the reach")
	}
	if node.Process != nil {
		if err := check.Positive("Area", node.Area); err != nil {
			return err
		}
		if err := parts.Validate(node.Process, step); err != nil {
			return check.All("Process", err)
		}
	}
	if node.Reach != nil {
		return check.All("Reach", parts.Validate(node.Reach, step))
	}
	return nil
}

// Err returns the first failure that a sub-basin or a reach keeps.
func (n *Network) Err() error {
	for i := range n.Nodes {
		node := &n.Nodes[i]
		if err := parts.FirstErr[freshet.Store](node.Process, node.Reach); err != nil {
			return fmt.Errorf("node %q: %w", node.Name, err)
		}
	}
	return nil
}

// checkParts rejects a network that has one part, or one state, in two places.
func (n *Network) checkParts() error { return check.All("model", fields.Separate(n, n.Nodes, nil)) }
