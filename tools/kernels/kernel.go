package main

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"
)

// tapMethod is the one call by which a part on lanes may read another; see lanes.Kernel.
const tapMethod = "Growth"

// Bases that stay in their registers.
const (
	frameRows = "SI" // lanes.Frame.Rows
	stackRows = "DI" // the kernel's own, for what is carried round a loop or from chunk to chunk
)

// A kernel is one function's translation, and the state of making it.
type kernel struct {
	*code
	builder
	function *types.Func
	name     string
	params   []string // of the assembly function, in Go
	argBytes int
	rowSize  int // bytes

	states    []string       // the receiver's fields that change, which have the frame's first rows
	rows      []*node        // the invariants that have the rest
	guards    []*node        // the invariants that keep a member off the lanes
	queues    [][2]string    // the receiver's queues, each with its weights
	source    string         // the receiver's field that a tap is read through
	offers    bool           // it writes a tap
	onlyGains bool           // it neither reads nor writes a flux, but for Gained
	tables    []types.Object // of other packages
	imports   []string

	statement  ast.Node // for errors
	invocation *invocation
	open       []*ast.BlockStmt // the bodies that are being inlined
	path       *node            // the lanes that reach the present statement
	variables  map[types.Object]*place
	values     map[*place]*node  // of the places that have been assigned
	assigned   []*place          // in order, which values has not
	loaded     []*place          // whose first is a load
	lengths    map[*place]string // the operand for the length of each slice argument
	tap        *place

	declared, carried, counters int // so far
}

// translate starts again whenever it finds that a field that it took for a parameter is a state.
func translate(src *code, decl *ast.FuncDecl) *kernel {
	var states []string
	for {
		k := &kernel{
			code: src, statement: decl, function: src.info.Defs[decl.Name].(*types.Func), name: decl.Name.Name, states: states,
			builder:   builder{known: map[string]*node{}, fixed: map[string]*node{}},
			variables: map[types.Object]*place{}, values: map[*place]*node{}, lengths: map[*place]string{},
		}
		if k.path = k.yes(); decl.Recv == nil {
			k.overLanes(decl)
		} else {
			k.overSteps(decl)
		}
		if len(k.states) == len(states) {
			k.finish()
			return k
		}
		states = k.states
	}
}

// addParam adds an argument to the assembly function, and returns its offset.
func (k *kernel) addParam(name, typ string, bytes int) int {
	k.params, k.argBytes = append(k.params, name+" "+typ), k.argBytes+bytes
	return k.argBytes - bytes
}

// overLanes translates a function whose last argument is a lane, by which it
// indexes arrays of eight. The kernel does all eight.
func (k *kernel) overLanes(decl *ast.FuncDecl) {
	k.rowSize = 64
	var args []term
	params := slices.Collect(k.function.Signature().Params().Variables())
	for _, param := range params[:len(params)-1] {
		name, p := param.Name(), &place{typ: param.Type()}
		offset := k.addParam(name, types.TypeString(p.typ, types.RelativeTo(k.function.Pkg())), sizeOf(p.typ))
		if pointer, ok := p.typ.(*types.Pointer); ok {
			p.typ = pointer.Elem()
		} else {
			k.lengths[p] = fmt.Sprintf("%s_len+%d(FP)", name, offset+8)
			name += "_base"
		}
		p.home = &address{base: fmt.Sprintf("MOVQ %s+%d(FP), @", name, offset)}
		args = append(args, term{target: p})
	}
	k.inline(k.function.Signature(), decl.Body, append(args, term{index: &index{operand: laneOperand}}))
	k.store(k.outgoing())
}

// overSteps translates a method. The kernel calls it for each member of a
// lanes.Frame and each step of a block, with its arguments in streams.
func (k *kernel) overSteps(decl *ast.FuncDecl) {
	signature := k.function.Signature()
	receiver := &place{typ: signature.Recv().Type(), member: "m"}
	pointer, isPointer := receiver.typ.(*types.Pointer)
	if isPointer {
		receiver.typ = pointer.Elem()
	}
	k.name = "lanes" + title(receiver.typ.(*types.Named).Obj().Name()) + title(k.name)
	k.rowSize = sizeOf(k.runtime("Row"))
	k.addParam("f", "*lanes.Frame", 8)
	c := k.newCounter(index{operand: "$0"}, fmt.Sprintf("steps+%d(FP)", k.addParam("steps", "int", 8)), 1)
	stream := func(typ types.Type, layout string) *place {
		name := fmt.Sprint("block", len(k.params)-1)
		base := fmt.Sprintf("MOVQ %s+%d(FP), @", name, k.addParam(name, "*lanes."+layout, 8))
		return &place{typ: typ, home: &address{base: indexed(base, c.at, k.rowSize)}, layout: k.runtime(layout)}
	}
	var blocks []*place // for each argument; nil for the step
	for param := range signature.Params().Variables() {
		switch name := types.TypeString(param.Type(), (*types.Package).Name); name {
		case "time.Duration":
			blocks = append(blocks, nil)
		case "float64":
			blocks = append(blocks, stream(param.Type(), "Stream"))
		case "*freshet.Weather", "*freshet.Flux":
			blocks = append(blocks, stream(param.Type().(*types.Pointer).Elem(), strings.TrimPrefix(name, "*freshet.")))
		default:
			k.refuse(decl, "take a %s", name)
		}
	}
	number := types.Typ[types.Float64]
	var result *place
	if signature.Results().Len() > 0 {
		result = stream(number, "Stream")
	}
	k.tap = &place{typ: number, home: &address{base: indexed(k.frameField("Tap"), c.at, k.rowSize)}}

	k.counted(c, func() {
		k.queues = nil
		args := []term{{target: receiver}}
		if !isPointer {
			args[0] = k.read(receiver)
		}
		for _, p := range blocks {
			switch {
			case p == nil:
				args = append(args, term{node: k.invariant("step")})
			case isFloat(p.typ):
				args = append(args, k.read(p))
			default:
				args = append(args, term{target: p})
			}
		}
		returned := k.inline(signature, decl.Body, args)
		if shown, _, _ := types.LookupFieldOrMethod(signature.Recv().Type(), true, nil, tapMethod); marked(k.functions[shown], "//lanes:tap") {
			k.offers = true
			k.write(k.tap, k.inline(shown.(*types.Func).Signature(), k.functions[shown].Body, args[:1]))
		}
		if result != nil { // it may share its stream with the first argument, and so must wait for the last use of that
			result.first = args[1].node
			k.write(result, term{node: k.kept(returned.node)})
		}
	})
	for _, p := range blocks {
		if p != nil && p.layout == k.runtime("Flux") {
			k.onlyGains = len(p.parts) == 0 || len(p.parts) == 1 && p.parts[".Gained"] != nil
		}
	}
}

// isPart reports whether the kernel stands for a whole process or router.
func (k *kernel) isPart() bool { return k.function.Name() == "Step" || k.function.Name() == "Route" }

func title(name string) string { return strings.ToUpper(name[:1]) + name[1:] }

// finish drops what has no effect, and gives a row to each invariant that is left.
func (k *kernel) finish() {
	needed := map[*node]bool{}
	var need func(n *node)
	need = func(n *node) {
		if needed[n] {
			return
		}
		if needed[n] = true; n.op == opInvariant {
			n.at = address{frameRows, (len(k.states) + len(k.rows)) * k.rowSize}
			k.rows = append(k.rows, n)
			return
		}
		simplify(n)
		for _, arg := range n.args {
			need(arg)
		}
	}
	var prune func(list []*node) []*node
	prune = func(list []*node) []*node {
		for _, n := range slices.Backward(list) {
			if n.body = prune(n.body); len(n.body) > 0 || n.op == opStore || n.op == opPass || n.op == opFetch {
				need(n)
			}
			n.head = prune(n.head)
		}
		return slices.DeleteFunc(list, func(n *node) bool { return !needed[n] })
	}
	k.list = prune(k.list)
}
