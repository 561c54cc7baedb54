package main

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"
)

func (k *kernel) call(e *ast.CallExpr) term {
	if k.info.Types[e.Fun].IsType() {
		return k.convert(e)
	}
	// Go does not say whether an operand is read before a call beside it or after.
	defer func(earlier []reading) {
		if slices.ContainsFunc(earlier, func(r reading) bool { return k.current(r.place) != r.value }) {
			k.refuse(e, "call %s, which changes what its statement also reads", types.ExprString(e.Fun))
		}
		k.invocation.reads = earlier
	}(k.invocation.reads)
	callee := typeutil.Callee(&k.info, e)
	var args []term
	if selector, ok := e.Fun.(*ast.SelectorExpr); ok && k.info.Selections[selector] != nil && k.info.Selections[selector].Kind() == types.MethodVal {
		if _, pointer := callee.(*types.Func).Signature().Recv().Type().(*types.Pointer); pointer {
			args = append(args, term{target: k.container(selector.X)})
		} else if _, pointer := k.info.TypeOf(selector.X).(*types.Pointer); pointer {
			args = append(args, k.read(k.container(selector.X)))
		} else {
			args = append(args, k.evaluate(selector.X))
		}
	}
	for _, arg := range e.Args {
		args = append(args, k.evaluate(arg))
	}
	switch callee := callee.(type) {
	case *types.Builtin:
		return k.builtin(e, callee.Name(), args)
	case *types.Var:
		literal := k.evaluate(e.Fun).function
		if literal == nil {
			k.refuse(e, "call a function that it is given")
		}
		return k.inline(k.info.TypeOf(literal).(*types.Signature), literal.Body, args)
	case *types.Func:
		if result, ok := k.intrinsic(e, callee, args); ok {
			return term{node: result}
		}
		if declared := k.functions[callee]; declared != nil && declared.Body != nil {
			return k.inline(callee.Signature(), declared.Body, args)
		}
	}
	k.refuse(e, "call %s", types.ExprString(e.Fun))
	return term{}
}

// nodesOf returns the terms' nodes, or nil if one has none.
func nodesOf(args []term) (nodes []*node) {
	for _, arg := range args {
		if arg.node == nil {
			return nil
		}
		nodes = append(nodes, arg.node)
	}
	return nodes
}

func callText(name string, args int) string {
	return name + "(" + strings.Join(slices.Repeat([]string{"%s"}, args), ", ") + ")"
}

func (k *kernel) builtin(e *ast.CallExpr, name string, args []term) term {
	nodes := nodesOf(args)
	switch {
	case hoists(nodes...) && slices.Contains([]string{"len", "min", "max"}, name):
		return term{node: k.invariant(callText(name, len(nodes)), nodes...)}
	case name == "len" && k.lengths[args[0].target] != "":
		return term{index: &index{operand: k.lengths[args[0].target]}}
	case name != "min" && name != "max" || !isFloat(k.info.TypeOf(e)):
		k.refuse(e, "call %s here", name)
	}
	result := nodes[0]
	for _, next := range nodes[1:] {
		if name == "min" {
			result = k.least(result, next)
		} else {
			result = k.greatest(result, next)
		}
	}
	return term{node: result}
}

// intrinsic translates the calls that are not inlined.
func (k *kernel) intrinsic(e *ast.CallExpr, callee *types.Func, args []term) (_ *node, ok bool) {
	nodes, name, receiver := nodesOf(args), callee.FullName(), callee.Signature().Recv()
	switch {
	case name == module+"/internal/transit.Pass":
		if k.path != k.yes() || args[0].target.member == "" || args[1].target.member == "" {
			k.refuse(e, "pass water through a queue in a branch or a loop, or through one that is not the receiver's")
		}
		k.queues = append(k.queues, [2]string{args[0].target.member, args[1].target.member})
		at := address{k.frameField("Queues"), (len(k.queues) - 1) * sizeOf(k.runtime("Queue"))}
		return k.act(&node{op: opPass, args: []*node{args[2].node}, at: at}), true
	case name == module+"/internal/lanes.Fetch":
		first := k.element(args[0].target, args[1])
		for line := 0; line < sizeOf(first.typ); line += 64 {
			base := indexed(first.home.base, args[2].index.operand, sizeOf(first.typ))
			k.act(&node{op: opFetch, at: address{base, first.home.offset + line}})
		}
		return nil, true
	case receiver != nil && types.IsInterface(receiver.Type()) && callee.Name() == tapMethod:
		k.source = args[0].target.member
		return k.current(k.tap), true
	case receiver != nil && hoists(nodes...) && k.functions[callee] == nil:
		return k.invariant(callText("%s."+callee.Name(), len(nodes)-1), nodes...), true
	case hoists(nodes...) && k.functions[callee] == nil:
		k.imports = append(k.imports, callee.Pkg().Path())
		return k.invariant(callText(callee.Pkg().Name()+"."+callee.Name(), len(nodes)), nodes...), true
	case name == "math.Float64bits" || name == "math.Float64frombits":
		return nodes[0], true
	case name == "math.Abs":
		return k.op(opAnd, nodes[0], k.integer(signBit-1)), true
	case name == "math.Sqrt":
		return k.op(opSqrt, nodes[0]), true
	case strings.HasPrefix(name, "math.") && len(nodes) == 1 && isFloat(k.info.TypeOf(e)) && isFloat(k.info.TypeOf(e.Args[0])):
		k.imports = append(k.imports, "math")
		return k.act(&node{op: opCallOut, text: callee.Name(), args: []*node{k.op(opCopy, k.path), k.op(opCopy, nodes[0])}}), true
	}
	return nil, false
}

// An invocation is a call that is being inlined.
type invocation struct {
	results []*place
	running *place    // true until it has returned
	loops   int       // that the present statement is in
	reads   []reading // that it has made so far
}

type reading struct {
	place *place
	value *node
}

// inline translates a function's body in place of its call. A receiver is the first argument.
func (k *kernel) inline(signature *types.Signature, body *ast.BlockStmt, args []term) term {
	params := slices.Collect(signature.Params().Variables())
	if signature.Recv() != nil {
		params = slices.Insert(params, 0, signature.Recv())
	}
	for i, param := range params {
		k.write(k.declare(param), args[i])
	}
	call := &invocation{running: k.local(types.Typ[types.Bool])}
	call.running.first = k.yes()
	if slices.Contains(k.open, body) {
		k.refuse(k.statement, "call a function from within itself")
	}
	k.open = append(k.open, body)
	for result := range signature.Results().Variables() {
		p := k.declare(result)
		if result.Name() == "" {
			p.first = &node{op: opUndefined}
		}
		call.results = append(call.results, p)
	}
	caller, statement, born := k.invocation, k.statement, k.declared-len(params)-len(call.results)
	k.invocation = call
	k.block(body.List)
	k.invocation, k.statement, k.open = caller, statement, k.open[:len(k.open)-1]

	var results term
	for _, p := range call.results {
		results.parts = append(results.parts, k.read(p))
	}
	k.forgetFrom(born)
	if len(results.parts) == 1 {
		return results.parts[0]
	}
	return results
}

func (k *kernel) local(t types.Type) *place {
	k.declared++
	return &place{typ: t, born: k.declared}
}

func (k *kernel) declare(object types.Object) *place {
	k.variables[object] = k.local(object.Type())
	return k.variables[object]
}

// forgetFrom drops the values of the locals that have gone out of scope.
func (k *kernel) forgetFrom(born int) {
	for p := range k.values {
		if p.born >= born {
			delete(k.values, p)
		}
	}
}

// frameField returns the base that a pointer or a slice in the lanes.Frame leads to.
func (k *kernel) frameField(name string) string {
	return fmt.Sprintf("MOVQ f+0(FP), @; MOVQ %d(@), @", offsetOf(k.runtime("Frame"), name))
}
