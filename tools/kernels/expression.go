package main

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"maps"
)

// locate returns the place that an expression names, or nil if it names none.
func (k *kernel) locate(e ast.Expr) *place {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return k.variable(k.info.ObjectOf(e))
	case *ast.StarExpr:
		return k.container(e.X)
	case *ast.IndexExpr:
		return k.element(k.container(e.X), k.evaluate(e.Index))
	case *ast.SelectorExpr:
		selection := k.info.Selections[e]
		if selection == nil {
			return k.variable(k.info.ObjectOf(e.Sel))
		}
		if len(selection.Index()) == 1 {
			return k.field(k.container(e.X), selection.Index()[0])
		}
	}
	return nil
}

// container returns the struct, array or slice that an expression is, or points to.
func (k *kernel) container(e ast.Expr) (p *place) {
	switch k.info.TypeOf(e).Underlying().(type) {
	case *types.Pointer, *types.Slice:
		p = k.evaluate(e).target
	default:
		p = k.locate(e)
	}
	if p == nil {
		k.refuse(e, "follow %s, which is not a variable, a field or an array of a package", types.ExprString(e))
	}
	return p
}

// variable returns a local variable, or a package's array; nil for anything else.
func (k *kernel) variable(object types.Object) *place {
	if _, array := object.Type().Underlying().(*types.Array); array && k.variables[object] == nil && (object.Exported() || object.Pkg() == k.function.Pkg()) {
		k.tables = append(k.tables, object)
		k.variables[object] = &place{typ: object.Type(), home: &address{base: "MOVQ ·lanes" + object.Name() + "(SB), @"}}
	}
	return k.variables[object]
}

func (k *kernel) evaluate(e ast.Expr) term {
	known := k.info.Types[e]
	if known.Value != nil {
		return term{node: k.literal(known)}
	}
	if known.IsNil() {
		return term{node: k.constant(0, "nil")}
	}
	switch e := ast.Unparen(e).(type) {
	case *ast.FuncLit:
		return term{function: e}
	case *ast.CallExpr:
		return k.call(e)
	case *ast.UnaryExpr:
		return k.unary(e)
	case *ast.BinaryExpr:
		left, before := k.evaluate(e.X), maps.Clone(k.values)
		right := k.evaluate(e.Y)
		if (e.Op == token.LAND || e.Op == token.LOR) && !maps.Equal(before, k.values) {
			k.refuse(e.Y, "change anything on the right of %v", e.Op)
		}
		return k.binary(e, e.Op, k.info.TypeOf(e.X), left, right)
	case *ast.CompositeLit:
		whole := k.read(&place{typ: known.Type})
		for i, element := range e.Elts {
			if pair, keyed := element.(*ast.KeyValueExpr); keyed {
				field := k.info.Uses[pair.Key.(*ast.Ident)]
				_, path, _ := types.LookupFieldOrMethod(known.Type, false, field.Pkg(), field.Name())
				i, element = path[0], pair.Value
			}
			whole.parts[i] = k.evaluate(element)
		}
		return whole
	}
	p := k.locate(e)
	if p == nil {
		k.refuse(e, "evaluate %s", types.ExprString(e))
	}
	value := k.read(p)
	if value.node != nil && p.bound == nil && p.row == nil && value.target == nil {
		k.invocation.reads = append(k.invocation.reads, reading{p, value.node})
	}
	return value
}

func (k *kernel) literal(known types.TypeAndValue) *node {
	switch {
	case isFloat(known.Type):
		x, _ := constant.Float64Val(known.Value)
		return k.number(x)
	case !isBasic(known.Type, types.IsBoolean):
		if i, exact := constant.Int64Val(constant.ToInt(known.Value)); exact {
			return k.constant(uint64(i), fmt.Sprint(i))
		}
		i, _ := constant.Uint64Val(constant.ToInt(known.Value))
		return k.integer(i)
	case constant.BoolVal(known.Value):
		return k.yes()
	}
	return k.no()
}

func (k *kernel) unary(e *ast.UnaryExpr) term {
	if e.Op == token.AND {
		return term{target: k.locate(e.X)}
	}
	switch x := k.evaluate(e.X).node; {
	case e.Op == token.NOT:
		return term{node: k.not(x)}
	case hoists(x):
		return term{node: k.invariant(e.Op.String()+"%s", x)}
	case e.Op == token.SUB && isFloat(k.info.TypeOf(e)):
		return term{node: k.op(opXor, x, k.integer(signBit))}
	}
	k.refuse(e, "evaluate %s", types.ExprString(e))
	return term{}
}

var (
	floatOps   = map[token.Token]string{token.ADD: opAdd, token.SUB: opSub, token.MUL: opMul}
	integerOps = map[token.Token]string{token.ADD: opAddInt, token.SUB: opSubInt, token.AND: opAnd, token.OR: opOr, token.XOR: opXor}
	orderings  = map[token.Token]string{token.EQL: opEqual, token.NEQ: opUnequal, token.LSS: opLess, token.LEQ: opAtMost}
)

// binary applies an operator to two terms, of which the first has the type t.
func (k *kernel) binary(at ast.Node, op token.Token, t types.Type, left, right term) term {
	x, y := left.node, right.node
	switch {
	case left.index != nil && y != nil && y.op == opConstant && (op == token.ADD || op == token.SUB):
		by := int(y.bits)
		if op == token.SUB {
			by = -by
		}
		return term{index: &index{left.index.operand, left.index.plus + by}}
	case left.parts != nil && op == token.NEQ:
		differs := k.no()
		for i, part := range k.partsOf(&place{typ: t}) {
			differs = k.or(differs, k.binary(at, op, part.typ, left.parts[i], right.parts[i]).node)
		}
		return term{node: differs}
	case x == nil || y == nil:
	case op == token.LAND:
		return term{node: k.and(x, y)}
	case op == token.LOR:
		return term{node: k.or(x, y)}
	case hoists(x, y) && op != token.REM:
		return term{node: k.invariant("%s "+op.String()+" %s", x, y)}
	case op == token.GTR:
		return k.binary(at, token.LSS, t, right, left)
	case op == token.GEQ:
		return k.binary(at, token.LEQ, t, right, left)
	case isFloat(t) && orderings[op] != "":
		return term{node: k.op(orderings[op], x, y)}
	case isFloat(t) && op == token.QUO:
		return term{node: k.divide(x, y)}
	case isFloat(t):
		return term{node: k.op(floatOps[op], x, y)}
	case !isBasic(t, types.IsInteger) || sizeOf(t) != 8:
	case integerOps[op] != "":
		return term{node: k.op(integerOps[op], x, y)}
	case op == token.SHL && y.op == opConstant:
		return term{node: k.shift("VPSLLQ", x, y.bits)}
	case op == token.SHR && y.op == opConstant && isBasic(t, types.IsUnsigned):
		return term{node: k.shift("VPSRLQ", x, y.bits)}
	}
	k.refuse(at, "apply %v to a %v", op, t)
	return term{}
}

func (k *kernel) convert(e *ast.CallExpr) term {
	x, from, to := k.evaluate(e.Args[0]), k.info.TypeOf(e.Args[0]), k.info.TypeOf(e)
	switch {
	case !isBasic(to, types.IsNumeric) || types.Identical(from.Underlying(), to.Underlying()):
	case x.node == nil:
		k.refuse(e, "convert an index")
	case hoists(x.node):
		x.node = k.invariant(to.Underlying().String()+"(%s)", x.node)
	case isFloat(to) && sizeOf(to) == 8 && !isFloat(from):
		x.node = k.toNumber(x.node)
	case isFloat(from) && sizeOf(to) == 8:
		x.node = k.toInteger(x.node)
	case !isFloat(from) && sizeOf(to) < 8 && isBasic(to, types.IsUnsigned):
		x.node = k.op(opAnd, x.node, k.integer(1<<(8*sizeOf(to))-1))
	case sizeOf(to) != 8:
		k.refuse(e, "convert %v to %v", from, to)
	}
	return x
}
