package main

import (
	"bytes"
	"fmt"
	"go/format"
	"go/types"
	"log"
	"maps"
	"slices"
	"strings"
)

// glue returns the Go that goes with a package's assembly.
func glue(pkg *types.Package, kernels []*kernel) []byte {
	var body bytes.Buffer
	imports, shared := map[string]bool{}, map[string]bool{}
	for _, k := range kernels {
		for _, path := range k.imports {
			imports[path] = true
		}
		for _, table := range k.tables {
			qualifier := ""
			if table.Pkg() != pkg {
				imports[table.Pkg().Path()], qualifier = true, table.Pkg().Name()+"."
			}
			shared[fmt.Sprintf("var lanes%s = &%s%[1]s", table.Name(), qualifier)] = true
		}
		(&node{body: k.list}).visit(func(n *node) {
			if n.op == opCallOut {
				shared[fmt.Sprintf("func lanes%s(mask, x, y *lanes.Row, bytes int) { lanes.Each(math.%[1]s, mask, x, y, bytes) }", n.text)] = true
			}
		})
		if k.function.Signature().Recv() != nil {
			imports["time"], imports[module+"/internal/lanes"] = true, true
			k.describe(&body, types.TypeString(k.function.Signature().Recv().Type(), types.RelativeTo(pkg)))
		}
		for _, set := range isas {
			fmt.Fprintf(&body, "\n//go:noescape\nfunc %s%s(%s)\n", k.name, set.name, strings.Join(k.params, ", "))
		}
	}
	text := header + "package " + pkg.Name() + "\n"
	for _, path := range slices.Sorted(maps.Keys(imports)) {
		if strings.Contains(body.String()+fmt.Sprint(shared), path[strings.LastIndex(path, "/")+1:]+".") {
			text += fmt.Sprintf("import %q\n", path)
		}
	}
	formatted, err := format.Source([]byte(text + body.String() + "\n" + strings.Join(slices.Sorted(maps.Keys(shared)), "\n\n")))
	if err != nil {
		log.Fatal(pkg.Path(), ": ", err)
	}
	return formatted
}

// describe writes a method's lanes.Kernel.
func (k *kernel) describe(out *bytes.Buffer, receiver string) {
	fmt.Fprintf(out, "\nvar %s = lanes.Kernel[%s, func(%s)]{\n", k.name, receiver, strings.Join(k.params, ", "))
	fmt.Fprintf(out, "Run: lanes.Pick(%sAVX2, %[1]sAVX512), Rows: %d, Queues: %d, Offers: %t, OnlyGains: %t,\n",
		k.name, len(k.states)+len(k.rows), len(k.queues), k.offers, k.onlyGains)
	if k.source != "" {
		fmt.Fprintf(out, "Source: func(m %s) lanes.Tapped { return %s },\n", receiver, k.source)
	}
	fmt.Fprintf(out, "Load: func(m %s, step time.Duration, f *lanes.Frame, lane int) bool {\n", receiver)
	k.writeInvariants(out)
	loads, stores := []string{}, ""
	for row, field := range k.states {
		fmt.Fprintf(out, "f.Rows[%d][lane] = %s\n", row, field)
		stores += fmt.Sprintf("%s = f.Rows[%d][lane]\n", field, row)
	}
	for i, queue := range k.queues {
		loads = append(loads, fmt.Sprintf("f.Queues[%d].Load(lane, %s, %s)", i, queue[0], queue[1]))
		stores += fmt.Sprintf("f.Queues[%d].Store(lane, %s)\n", i, queue[0])
	}
	if len(loads) == 0 {
		loads = []string{"true"}
	}
	fmt.Fprintf(out, "return %s\n},\n", strings.Join(loads, " && "))
	if stores != "" {
		fmt.Fprintf(out, "Store: func(m %s, f *lanes.Frame, lane int) {\n%s},\n", receiver, stores)
	}
	out.WriteString("}\n")
	if k.isPart() {
		fmt.Fprintf(out, "\nfunc init() { lanes.Register%s(&%s) }\n", k.function.Name(), k.name)
	}
}

// writeInvariants writes the guards, and then the invariants' rows.
func (k *kernel) writeInvariants(out *bytes.Buffer) {
	var expression func(n *node, nested bool) string
	expression = func(n *node, nested bool) string {
		text := n.text
		for _, arg := range n.args {
			text = strings.Replace(text, "%s", expression(arg, !strings.HasSuffix(n.text, ")") || strings.HasPrefix(text, "%s.")), 1)
		}
		if nested && (strings.HasPrefix(n.text, "%s ") || strings.HasPrefix(text, "-")) {
			return "(" + text + ")"
		}
		return text
	}
	for _, guard := range k.guards {
		fmt.Fprintf(out, "if %s {\nreturn false\n}\n", expression(guard, false))
	}
	for _, n := range k.rows {
		fmt.Fprintf(out, "f.Rows[%d][lane] = lanes.Of(%s)\n", n.at.offset/k.rowSize, expression(n, false))
	}
}
