package spec

import (
	"laris/sim"
	"laris/sim/rsl/internal/syntax"
)

func (c *checker) declareTypes(defs []*syntax.TypeDef) {
	var kept []*syntax.TypeDef
	for _, def := range defs {
		switch name := def.Name; {
		case builtIn[name.Text] != nil:
			c.findings.Errorf(name.Pos, "%s is a built-in type", name.Text)
		case c.typeDefs[name.Text] != nil:
			c.duplicate("the type", name.Text, name.Pos, c.typeDefs[name.Text].Name.Pos)
		default:
			c.typeDefs[name.Text] = def
			kept = append(kept, def)
		}
	}
	for _, def := range kept {
		c.spec.Types = append(c.spec.Types, c.namedType(def.Name))
	}
	for i, def := range kept {
		for _, constructor := range def.Constructors {
			c.constructor(c.spec.Types[i], constructor)
		}
	}
}

func (c *checker) namedType(name syntax.Name) *Type {
	if t := builtIn[name.Text]; t != nil {
		return t
	}
	if t := c.spec.types[name.Text]; t != nil {
		return t
	}
	def := c.typeDefs[name.Text]
	switch {
	case def == nil && (name.Text == "Real" || name.Text == "Char" || name.Text == "Unit"):
		c.findings.Errorf(name.Pos, "the type %s is not supported", name.Text)
	case def == nil:
		c.findings.Errorf(name.Pos, "the type %s is not declared%s", name.Text, hint(c, name.Text, c.typeDefs))
	case c.resolving[name.Text]:
		c.findings.Errorf(name.Pos, "the type %s is circular: it is defined in terms of itself", name.Text)
	case len(c.resolving) > MaxTypeDepth:
		c.findings.Errorf(name.Pos, "types are defined through more other types than the limit of %d", MaxTypeDepth)
	default:
		c.resolving[name.Text] = true
		c.spec.types[name.Text] = c.definedType(def)
		delete(c.resolving, name.Text)
		return c.spec.types[name.Text]
	}
	return invalidType
}

// The limits on a type, with its abbreviations written out.
const (
	MaxTypeDepth = 1000
	MaxTypeSize  = 10_000
)

func (c *checker) definedType(def *syntax.TypeDef) *Type {
	t := &Type{Kind: Sort, Choices: &Choices{Name: def.Name.Text, Record: def.Record, Plain: true}}
	switch {
	case def.Type != nil:
		stands := c.typeExpr(def.Type)
		*t = *stands
		t.Stands = stands
	case def.Constructors != nil:
		t.Kind = Variant
		for _, constructor := range def.Constructors {
			t.Choices.Plain = t.Choices.Plain && constructor.Fields == nil
		}
	}
	t.Name, t.Pos = def.Name.Text, def.Name.Pos
	return t
}

func (c *checker) constructor(t *Type, def syntax.Constructor) {
	decl := &Decl{Role: Constructor, Name: def.Name.Text, Pos: def.Name.Pos, Type: t, Ordinal: len(t.Choices.Constructors)}
	t.Choices.Constructors = append(t.Choices.Constructors, decl)
	c.declare(c.spec.values, decl)
	if def.Fields == nil {
		return
	}
	decl.Type = &Type{Kind: Func, Item: t}
	for i, field := range def.Fields {
		fieldType := c.typeExpr(field.Type)
		reader := &Decl{
			Role: Reader, Name: field.Name.Text, Pos: field.Name.Pos, Ordinal: i, Of: decl,
			Type: &Type{Kind: Func, Params: []*Type{t}, Item: fieldType},
		}
		decl.Type.Params, decl.Fields = append(decl.Type.Params, fieldType), append(decl.Fields, reader)
		if reader.Name != "" {
			c.declare(c.spec.values, reader)
		}
	}
}

func (c *checker) typeExpr(e *syntax.Type) *Type {
	if e.Form == syntax.NamedType {
		return c.namedType(e.Name)
	}
	t := &Type{Pos: e.Pos, Item: c.typeExpr(e.Item)}
	switch e.Form {
	case syntax.Subtype:
		t = c.subtype(e, t.Item)
	case syntax.ArrayType:
		t.Kind, t.Key = Array, c.typeExpr(e.Key)
		if !t.Key.IsScalar() && t.Key.Kind != Sort && t.Key.Kind != Invalid {
			c.findings.Errorf(e.Key.Pos, "an array is indexed by numbers or an enumeration, not by %s", t.Key)
		}
	case syntax.SetType:
		t.Kind = Set
	case syntax.MapType:
		t.Kind, t.Key = Map, c.typeExpr(e.Key)
	default:
		t.Kind = Func
		for _, param := range e.Params {
			t.Params = append(t.Params, c.typeExpr(param))
		}
	}
	return c.measured(t, e.Pos)
}

func (c *checker) measured(t *Type, pos sim.Pos) *Type {
	if t.Kind == Invalid {
		return t
	}
	if t.parts = t.countParts(); t.parts > MaxTypeSize {
		c.findings.Errorf(pos, "written out, this type has more parts than the limit of %d", MaxTypeSize)
		return invalidType
	}
	return t
}

func (t *Type) countParts() int {
	parts := 1
	if t.Restriction != nil {
		return parts + t.Restriction.Binder.Type.parts
	}
	for _, part := range append([]*Type{t.Key, t.Item}, t.Params...) {
		if part != nil {
			parts += part.parts
		}
	}
	return parts
}

func (c *checker) subtype(e *syntax.Type, base *Type) *Type {
	if base.Kind == Invalid {
		return base
	}
	restriction := &Restriction{Binder: &Binder{Name: e.Name.Text, Pos: e.Name.Pos, Type: base}}
	t := *base
	t.Name, t.Pos, t.Stands, t.Restriction = "", e.Pos, nil, restriction
	checkCondition := func() {
		defer func(outer bool) { c.inSubtype = outer }(c.inSubtype)
		c.inSubtype = true
		c.enter(restriction.Binder)
		restriction.Predicate = c.want(e.Predicate, BoolType, "the condition of a subtype")
		c.unbind([]*Binder{restriction.Binder})
	}
	if c.later != nil {
		*c.later = append(*c.later, checkCondition)
	} else {
		checkCondition()
	}
	return &t
}
