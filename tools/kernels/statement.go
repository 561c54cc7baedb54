package main

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

func (k *kernel) block(statements []ast.Stmt) {
	for i, s := range statements {
		k.execute(s)
		if running := k.current(k.invocation.running); running != k.yes() {
			k.branch(running, func() {
				k.write(k.invocation.running, term{node: k.yes()})
				k.block(statements[i+1:])
			}, func() { k.write(k.invocation.running, term{node: k.no()}) })
			return
		}
	}
}

func (k *kernel) execute(s ast.Stmt) {
	if s != nil {
		k.statement, k.invocation.reads = s, nil
	}
	switch s := s.(type) {
	case nil:
	case *ast.BlockStmt:
		k.block(s.List)
	case *ast.ExprStmt:
		k.evaluate(s.X)
	case *ast.DeclStmt:
		k.declaration(s.Decl.(*ast.GenDecl))
	case *ast.AssignStmt:
		k.assignment(s)
	case *ast.ReturnStmt:
		if k.invocation.loops > 0 {
			k.refuse(s, "return from inside a loop")
		}
		for i, value := range k.evaluateAll(s.Results, len(k.invocation.results)) {
			k.write(k.invocation.results[i], value)
		}
		k.write(k.invocation.running, term{node: k.no()})
	case *ast.IfStmt:
		k.execute(s.Init)
		condition := k.evaluate(s.Cond).node
		if !k.never[k.line(s.Pos())] {
			k.branch(condition, func() { k.execute(s.Body) }, func() { k.execute(s.Else) })
		} else if condition.op != opInvariant || s.Else != nil {
			k.refuse(s, "rule out a branch that has an else, or that depends on the state or the weather")
		} else if !slices.Contains(k.guards, condition) {
			k.guards = append(k.guards, condition)
		}
	case *ast.SwitchStmt:
		if s.Tag != nil {
			k.refuse(s, "switch on a value")
		}
		k.execute(s.Init)
		k.cases(s.Body.List)
	case *ast.ForStmt:
		k.forLoop(s)
	case *ast.RangeStmt:
		k.rangeLoop(s)
	default:
		k.refuse(s, "hold %s", k.quote(s))
	}
}

func (k *kernel) cases(clauses []ast.Stmt) {
	if len(clauses) == 0 {
		return
	}
	switch clause := clauses[0].(*ast.CaseClause); {
	case len(clause.List) == 1:
		k.branch(k.evaluate(clause.List[0]).node, func() { k.block(clause.Body) }, func() { k.cases(clauses[1:]) })
	case len(clause.List) == 0 && len(clauses) == 1:
		k.block(clause.Body)
	default:
		k.refuse(clause, "have a case with two conditions, or after the default")
	}
}

func (k *kernel) declaration(decl *ast.GenDecl) {
	for _, spec := range decl.Specs {
		if spec, ok := spec.(*ast.ValueSpec); ok && decl.Tok == token.VAR {
			values := k.evaluateAll(spec.Values, len(spec.Names))
			for i, name := range spec.Names {
				if p := k.declare(k.info.Defs[name]); values != nil {
					k.write(p, values[i])
				}
			}
		}
	}
}

// evaluateAll returns so many values, which may all come from one call.
func (k *kernel) evaluateAll(list []ast.Expr, count int) (values []term) {
	for _, e := range list {
		values = append(values, k.evaluate(e))
	}
	if len(values) == 1 && count > 1 {
		return values[0].parts
	}
	return values
}

func (k *kernel) assignment(s *ast.AssignStmt) {
	values := k.evaluateAll(s.Rhs, len(s.Lhs))
	for i, left := range s.Lhs {
		name, _ := left.(*ast.Ident)
		if name != nil && name.Name == "_" {
			continue
		}
		if s.Tok == token.DEFINE && k.info.Defs[name] != nil {
			k.declare(k.info.Defs[name])
		}
		p := k.locate(left)
		if p == nil {
			k.refuse(left, "assign to %s", types.ExprString(left))
		}
		if s.Tok == token.DEFINE || s.Tok == token.ASSIGN {
			k.write(p, values[i])
		} else if old := k.read(p); old.index == nil || s.Tok != token.AND_ASSIGN { // masking the lane only spares Go its bounds checks
			k.write(p, k.binary(s, s.Tok-token.ADD_ASSIGN+token.ADD, p.typ, old, values[i]))
		}
	}
}

func (k *kernel) forLoop(s *ast.ForStmt) {
	k.execute(s.Init)
	if post, ok := s.Post.(*ast.IncDecStmt); ok {
		p, name := k.locate(post.X), types.ExprString(post.X)
		if p.bound == nil || post.Tok != token.DEC || types.ExprString(s.Cond) != name+" >= 0" {
			k.refuse(s, "hold %s; it has only `for condition` and `for range n`", k.quote(s))
		}
		c := k.newCounter(*p.bound.index, "$-1", -1)
		p.bound = &term{index: &index{operand: c.at}}
		k.counted(c, func() { k.loopBody(s.Body, nil) })
		return
	}
	k.while(func() *node { return k.evaluate(s.Cond).node }, func() { k.loopBody(s.Body, s.Post) })
}

func (k *kernel) rangeLoop(s *ast.RangeStmt) {
	over := k.evaluate(s.X)
	if key, ok := s.Key.(*ast.Ident); ok && s.Value == nil && k.lengths[over.target] != "" {
		c := k.newCounter(index{operand: "$0"}, k.lengths[over.target], 1)
		k.declare(k.info.Defs[key]).bound = &term{index: &index{operand: c.at}}
		k.counted(c, func() { k.loopBody(s.Body, nil) })
		return
	}
	if s.Key != nil || !isBasic(k.info.TypeOf(s.X), types.IsInteger) {
		k.refuse(s, "hold %s; it has only `for condition` and `for range n`", k.quote(s))
	}
	left := k.local(types.Typ[types.Float64])
	k.write(left, term{node: k.toNumber(over.node)})
	k.while(func() *node { return k.op(opLess, k.number(0), k.current(left)) }, func() {
		k.loopBody(s.Body, nil)
		k.write(left, term{node: k.op(opSub, k.current(left), k.number(1))})
	})
}

func (k *kernel) loopBody(body, post ast.Stmt) {
	k.invocation.loops++
	k.execute(body)
	k.execute(post)
	k.invocation.loops--
}
