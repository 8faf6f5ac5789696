package compile

import (
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/syntax"
)

func newType(name string, kind dict.TypeKind) *dict.Type {
	return &dict.Type{Header: dict.Header{Name: name, FullName: name}, Kind: kind, Precise: kind == dict.DoubleType}
}

// The predefined types, and that of an expression with an error.
var (
	booleanType = newType("Boolean", dict.BooleanType)
	integerType = newType("Integer", dict.IntegerType)
	doubleType  = newType("Double", dict.DoubleType)
	stringType  = newType("String", dict.StringType)
	invalid     = newType("invalid", dict.AnyType)

	predefinedTypes = map[string]*dict.Type{"Boolean": booleanType, "Integer": integerType, "Double": doubleType, "String": stringType}

	// shapeType is that of a graph or a surface.
	shapeType = &dict.Type{Header: dict.Header{Name: "FUNCTION"}, Kind: dict.FunctionType, Result: doubleType}
)

func listOf(item *dict.Type) *dict.Type { return &dict.Type{Kind: dict.CollectionType, Item: item} }

// describe names a type for a message.
func describe(t *dict.Type) string {
	switch {
	case t.Kind == dict.FunctionType:
		return "a function"
	case t.Kind == dict.CollectionType && t.FullName == "" && t.Item.Kind == dict.AnyType:
		return "a list"
	case t.Kind == dict.CollectionType && t.FullName == "":
		return "a list of " + strings.TrimPrefix(describe(t.Item), "of type ")
	case t.Kind == dict.RangeType && t.Precise:
		return "of type " + t.FullName + " (a double)"
	case t.Kind == dict.RangeType:
		return "of type " + t.FullName + " (an integer)"
	default:
		return "of type " + t.FullName
	}
}

// fits tells whether a value of one type is accepted in place of another.
func fits(have, want *dict.Type) bool {
	// The bound ends the descent into collections that hold themselves.
	for range syntax.MaxNesting {
		if have == want || have.Kind != dict.CollectionType || want.Kind != dict.CollectionType {
			break
		}
		have, want = have.Item, want.Item
	}
	switch {
	case have == want || have.Kind == dict.AnyType || want.Kind == dict.AnyType:
		return true
	case have.Numeric() && want.Numeric():
		return have.Precise == want.Precise
	case have.Kind != want.Kind:
		return false
	case have.Kind == dict.EnumType:
		return outermost(have) == outermost(want)
	case have.Kind == dict.FunctionType:
		return have.Params == nil || want.Params == nil || len(have.Params) == len(want.Params)
	default:
		return have.Implements(want)
	}
}

func outermost(enum *dict.Type) *dict.Type {
	for enum.Super != nil {
		enum = enum.Super
	}
	return enum
}

// resolveTypes binds every name of a type in a declaration.
func (c *Compiler) resolveTypes(findings *sim.Diagnostics) {
	for _, d := range c.system.Decls {
		u := &unit{Compiler: c, scope: d, findings: findings}
		switch d := d.(type) {
		case *dict.Variable:
			if d.Type == nil {
				d.Type = u.outwardType(d.TypeName)
			}
		case *dict.Field:
			if d.Type == nil {
				d.Type = u.namedType(d.TypeName)
			}
		case *dict.Function:
			d.Type.Result = u.namedType(d.ResultName)
			u.resolveParams(d.Type.Params)
		case *dict.Procedure:
			u.resolveParams(d.Params)
		case *dict.Type:
			if d.ItemName != nil {
				d.Item = u.outwardType(d.ItemName)
			}
			for _, name := range d.InterfaceNames {
				d.Interfaces = append(d.Interfaces, u.namedType(name))
			}
		}
	}
	for _, d := range c.system.Decls {
		if t, ok := d.(*dict.Type); ok {
			completeInterfaces(t, findings)
		}
	}
}

func (u *unit) resolveParams(params []*dict.Param) {
	for _, p := range params {
		p.Type = u.namedType(p.TypeName)
	}
}

// completeInterfaces adds the interfaces of interfaces, and checks that t has their fields.
func completeInterfaces(t *dict.Type, findings *sim.Diagnostics) {
	t.Interfaces = slices.DeleteFunc(t.Interfaces, func(other *dict.Type) bool {
		if other.Kind != dict.StructureType && other != invalid {
			findings.Errorf(t.Pos, "%s: its interface %s is no structure", t.FullName, other.FullName)
		}
		return other.Kind != dict.StructureType
	})
	for i := 0; i < len(t.Interfaces); i++ {
		for _, further := range t.Interfaces[i].Interfaces {
			if further.Kind == dict.StructureType && !t.Implements(further) {
				t.Interfaces = append(t.Interfaces, further)
			}
		}
		for _, f := range t.Interfaces[i].Fields {
			if t.Field(f.Name) == nil {
				findings.Errorf(t.Pos, "%s lacks the field %s of its interface %s", t.FullName, f.Name, f.Of.FullName)
			}
		}
	}
}

func (u *unit) typePath(code *dict.Code) *syntax.Path {
	u.code = code
	if code.Blank() {
		u.errorf(syntax.Span{}, "no type is given")
		return nil
	}
	tree, _ := syntax.ParseExpr(code.Value, code.Dialect)
	path, ok := tree.(*syntax.Path)
	if !ok || path.Base != nil {
		u.errorf(syntax.Span{}, "%q is not the name of a type", code.Line())
		return nil
	}
	return path
}

// namedType resolves the type of a field, a parameter or a result.
func (u *unit) namedType(code *dict.Code) *dict.Type {
	if path := u.typePath(code); path != nil {
		return u.typeAt(path)
	}
	return invalid
}

func (u *unit) typeAt(path *syntax.Path) *dict.Type {
	if found, ok := u.resolve(path, wantType, nil); ok {
		return asType(found.decl)
	}
	return invalid
}

// asType returns a type, or the signature of a function, or nil.
func asType(d dict.Decl) *dict.Type {
	switch d := d.(type) {
	case *dict.Type:
		return d
	case *dict.Function:
		return d.Type
	default:
		return nil
	}
}

// outwardType resolves the type of a variable or of a collection's items: the
// first that has the name, from the own namespace outward.
func (u *unit) outwardType(code *dict.Code) *dict.Type {
	path := u.typePath(code)
	if path == nil {
		return invalid
	}
	names := strings.Split(strings.ReplaceAll(u.text(path), " ", ""), ".")
	var function *dict.Type
	for scope := range u.scopes() {
		for _, d := range descend(scope, names) {
			if t, ok := d.(*dict.Type); ok {
				return t
			} else if function == nil {
				function = asType(d)
			}
		}
	}
	switch {
	case predefinedTypes[u.text(path)] != nil:
		return predefinedTypes[u.text(path)]
	case function != nil:
		return function
	}
	return u.typeAt(path)
}

func descend(from dict.Decl, names []string) []dict.Decl {
	found := []dict.Decl{from}
	for _, name := range names {
		var next []dict.Decl
		for _, d := range found {
			next = append(next, d.Head().Members[name]...)
		}
		found = next
	}
	return found
}

// Find returns the declarations that a name, in full or below Default, stands for.
func (c *Compiler) Find(name string) (found []dict.Decl) {
	for _, scope := range c.globals {
		found = append(found, descend(scope, strings.Split(name, "."))...)
	}
	return found
}

// find returns the first declaration of a kind that has one of the names.
func find[D dict.Decl](c *Compiler, names ...string) (first D) {
	for _, name := range names {
		for _, d := range c.Find(name) {
			if d, ok := d.(D); ok {
				return d
			}
		}
	}
	return first
}

// addTargetType finds the structure that TARGETS makes. A 2013 model that
// declares none gets the one of the design document.
func (c *Compiler) addTargetType() {
	c.targets = find[*dict.Type](c, "Default.TargetStruct", "Kernel.SpeedAndDistanceMonitoring.TargetSupervision.Target")
	if c.targets != nil || c.system.Dialect() != syntax.Dialect2013 {
		return
	}
	c.targets = newType("Target", dict.StructureType)
	c.targets.ID = len(c.system.Decls)
	c.system.Decls = append(c.system.Decls, c.targets)
	c.targets.Members = map[string][]dict.Decl{}
	for _, name := range targetFields {
		f := &dict.Field{Header: dict.Header{Name: name, FullName: "Target." + name}}
		f.Slot = dict.Slot{Type: doubleType, Default: &dict.Code{}, Mode: dict.Modes[0]}
		c.targets.AddField(f)
		c.targets.Members[name] = []dict.Decl{f}
	}
}

var targetFields = []string{"Speed", "Location", "Length"}
