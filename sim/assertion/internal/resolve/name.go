package resolve

import (
	"maps"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/assertion/internal/syntax"
	"laris/sim/assertion/internal/term"
	"laris/sim/assertion/internal/value"
	"laris/sim/internal/spell"
)

// A path is a dotted name whose parameters and bound names have been replaced.
type path struct {
	root  *term.Term // nil if parts are names of the model
	parts []string
	pos   sim.Pos
	context
}

func (p path) String() string { return strings.Join(p.parts, ".") }

// path follows x through parameters, logic variables and bound names.
func (r *resolver) path(x syntax.Expr, after []string, c context) path {
	for selection, ok := x.(*syntax.Select); ok; selection, ok = x.(*syntax.Select) {
		x, after = selection.X, append([]string{selection.Field.Text}, after...)
	}
	name, ok := x.(*syntax.Name)
	if !ok {
		inner := c
		if len(after) > 0 {
			inner = c.wanting(nil)
		}
		return path{r.expression(x, inner), after, x.Where().Pos, c}
	}
	r.spend(c, name.Pos, 1+len(after))
	switch l := c.local(name.Name); {
	case l == nil:
	case l.term != nil:
		return path{l.term, after, name.Pos, c}
	case l.typ != nil && len(after) == 0:
		return path{r.typed(l.actual, c.at(l.from), l.typ), nil, name.Pos, c}
	default:
		return r.path(l.actual, after, c.at(l.from))
	}
	parts := append([]string{name.Name}, after...)
	for n := len(parts); n > 0 && len(r.Binds) > 0; n-- {
		if key := strings.Join(parts[:n], "."); r.Binds[key] != nil && !c.expanding(key) {
			return r.path(r.Binds[key], parts[n:], c.at(r.entering(key, name.Pos, c)))
		}
	}
	if name.Name == "self" && c.owner != "" {
		return path{term.Fixed(value.Named(c.owner), r.typeOfPart(c.owner)), after, name.Pos, c}
	}
	return path{nil, parts, name.Pos, c}
}

func (r *resolver) typeOfPart(part string) *sim.Type {
	if ref, ok := r.Model.Lookup(part); ok {
		return ref.Type
	}
	return term.Symbol
}

func (r *resolver) name(x syntax.Expr, c context) *term.Term {
	t := r.follow(r.path(x, nil, c))
	if t.Op == term.Constant || t.Op == term.Variable || t.Span.Text == "" {
		return t
	}
	return term.New(term.Same, t.Type, t)
}

func (r *resolver) follow(p path) *term.Term {
	if p.root != nil {
		return r.fields(p.root, p.parts, p)
	}
	switch p.String() {
	case "true", "false":
		return term.Fixed(value.Bool(p.parts[0] == "true"), term.Boolean)
	case "now":
		return r.present(p)
	}
	if p.owner != "" {
		if t, rest := r.longest(p.owner+".", p.parts); t != nil {
			return r.fields(t, rest, p)
		}
	}
	if t, rest := r.longest("", p.parts); t != nil {
		if kindOf(p.wanted) == sim.KindBool && len(rest) == 0 && isPort(t) {
			return r.portTerm(p.owner, p.String(), "?", p.context)
		}
		return r.fields(t, rest, p)
	}
	if t, ok := member(p.wanted, p.String()); ok {
		return t
	}
	if r.Library.Labelled(p.parts[0], p.within) != nil {
		label := syntax.Span{Pos: p.pos, Text: p.parts[0]}
		return r.fields(r.call(&syntax.Call{Span: label, Name: label}, p.context), p.parts[1:], p)
	}
	if t := r.word(p); t != nil {
		return t
	}
	r.unknown(p.String(), p)
	return nil
}

// word resolves the words that a model may also use as names of its own.
func (r *resolver) word(p path) *term.Term {
	switch name := p.String(); name {
	case "True", "TRUE", "False", "FALSE":
		return term.Fixed(value.Bool(name[0] == 'T'), term.Boolean)
	case "null":
		return term.Fixed(value.NoValue, nil)
	case "tops":
		r.needTime(syntax.Span{Pos: p.pos, Text: name}, p.context)
		return r.tops(p.context)
	case "timeout":
		r.communicating(p.pos, p.context)
		return watch(term.Events{Happening: term.Expired, To: p.owner}, p.context)
	case "stop":
		if kindOf(p.wanted) != sim.KindSymbol {
			r.communicating(p.pos, p.context)
			return watch(term.Events{Happening: term.Panicked, From: p.owner}, p.context)
		}
	}
	return nil
}

// present resolves now. Outside a library, a model's own now goes first.
func (r *resolver) present(p path) *term.Term {
	own := r.read("now")
	if own == nil || p.within != nil {
		r.needTime(syntax.Span{Pos: p.pos, Text: "now"}, p.context)
		return now()
	}
	r.warnOnce("now", p.pos, "this is the model's own now, not the number of the slice")
	return own
}

func now() *term.Term { return term.New(term.Now, term.Integer) }

// read returns the term for a path of the model, or nil.
func (r *resolver) read(name string) *term.Term {
	ref, ok := r.Model.Lookup(name)
	if !ok {
		return nil
	}
	t := term.Term{Op: term.Read, Ref: &ref, Type: ref.Type, Fixed: ref.Constant}
	if ref.Constant {
		t.Value = value.Of(ref.Read(r.initial))
	}
	return t.Finished()
}

// longest reads the longest start of parts that the model knows after a prefix.
func (r *resolver) longest(prefix string, parts []string) (*term.Term, []string) {
	for n := len(parts); n > 0; n-- {
		if t := r.read(prefix + strings.Join(parts[:n], ".")); t != nil {
			return t, parts[n:]
		}
	}
	return nil, parts
}

// fields selects the fields of records, and the variables of parts.
func (r *resolver) fields(t *term.Term, parts []string, p path) *term.Term {
	for len(parts) > 0 {
		switch kindOf(t.Type) {
		case sim.KindSymbol:
			t, parts = r.inPart(t, parts, p)
		case sim.KindRecord, sim.KindNone:
			t, parts = r.field(t, parts[0], p), parts[1:]
		default:
			r.fail(p.context, p.pos, "%s is %s, so it has no field %s", nameOf(t), describe(t.Type), parts[0])
		}
	}
	return t
}

func nameOf(t *term.Term) string {
	switch {
	case t.Span.Text != "":
		return t.Span.String()
	case t.Ref != nil:
		return t.Ref.Path
	default:
		return "this"
	}
}

func (r *resolver) field(record *term.Term, name string, p path) *term.Term {
	var typ *sim.Type
	if record.Type != nil && len(record.Type.Fields) > 0 {
		i := slices.IndexFunc(record.Type.Fields, func(f sim.Field) bool { return f.Name == name })
		if i < 0 {
			r.fail(p.context, p.pos, "%s has no field %s%s", nameOf(record), name, spell.Hint(name, slices.Values(fieldNames(record.Type))))
		}
		typ = record.Type.Fields[i].Type
	}
	return term.New(term.Index, typ, record, term.Fixed(value.Named(name), term.Symbol))
}

func fieldNames(t *sim.Type) []string {
	var names []string
	for _, f := range t.Fields {
		names = append(names, f.Name)
	}
	return names
}

// inPart reads a variable of the part that t names. If t is a parameter or a
// variable, it may name a part without that variable, such as the end of a
// line; that is a fault only when it is evaluated, so that it can be guarded.
func (r *resolver) inPart(t *term.Term, parts []string, p path) (*term.Term, []string) {
	if t.Fixed {
		part := t.Value.String()
		if found, rest := r.longest(part+".", parts); found != nil {
			return found, rest
		}
		if port := r.read(parts[0]); port != nil && isPort(port) && len(parts) == 1 {
			return r.portTerm(part, parts[0], "?", p.context), nil
		}
		if t.Op == term.Constant || t.Op == term.Read && t.Ref.Path == part {
			r.unknown(part+"."+strings.Join(parts, "."), p)
		}
	}
	choice := term.Term{Op: term.Dispatch, Args: []*term.Term{t}, Name: parts[0]}
	var rest []string
	for _, part := range slices.Sorted(memberNames(t.Type)) {
		r.spend(p.context, p.pos, 1)
		found, left := r.longest(part+".", parts)
		if found == nil || len(choice.Fields) > 0 && len(left) != len(rest) {
			continue
		}
		if len(choice.Fields) == 0 {
			choice.Type, rest = found.Type, left
		}
		if choice.Type = wider(choice.Type, found.Type); t.Fixed {
			missing := sim.Errorf(p.pos, "%s is %s, which has no %s", nameOf(t), t.Value, parts[0])
			return term.Fixed(value.Fault(missing), found.Type), rest
		}
		choice.Fields, choice.Args = append(choice.Fields, part), append(choice.Args, found)
	}
	if len(choice.Fields) == 0 {
		r.fail(p.context, p.pos, "nothing that %s can be has a %s", nameOf(t), parts[0])
	}
	return choice.Finished(), rest
}

func (r *resolver) unknown(name string, p path) {
	known := slices.Concat(slices.Collect(memberNames(p.wanted)), slices.Collect(maps.Keys(r.Binds)), slices.Collect(r.Library.Labels()))
	for l := p.locals; l != nil; l = l.outer {
		known = append(known, l.name)
	}
	var qualified []string
	for node := range r.Model.Describe(r.initial).Values() {
		paths := []string{node.Path}
		if node.Kind == sim.ClockNode {
			paths = []string{node.Path + ".active", node.Path + ".value"}
		}
		if strings.HasSuffix(node.Path, "."+name) {
			qualified = append(qualified, node.Path)
		}
		for _, path := range paths {
			known = append(known, strings.TrimPrefix(path, p.owner+"."))
		}
	}
	hint := spell.Hint(name, slices.Values(known))
	switch {
	case p.within != nil && (hint == "" || len(qualified) > 0):
		hint = "; give it a meaning with a line: bind " + name + " = ..."
	case len(qualified) > 0:
		hint = "; did you mean " + qualified[0] + "?"
	}
	if kindOf(p.wanted) == sim.KindSymbol && len(p.wanted.Members) > 0 && len(p.parts) == 1 {
		r.fail(p.context, p.pos, "%s is neither a name in the model nor a literal of %s%s", name, p.wanted.Name, hint)
	}
	r.fail(p.context, p.pos, "the model has no %s%s", name, hint)
}

// index gathers a[i][j] into one look-up where the array has two indices.
func (r *resolver) index(x *syntax.Index, c context) *term.Term {
	whole, keys := x.X, x.Keys
	for inner, ok := whole.(*syntax.Index); ok; inner, ok = whole.(*syntax.Index) {
		whole, keys = inner.X, slices.Concat(inner.Keys, keys)
	}
	t := r.expression(whole, c.wanting(nil))
	c.whole = true
	for len(keys) > 0 {
		keyTypes, item := r.indexing(t, c, x.Pos)
		if len(keys) < len(keyTypes) {
			r.fail(c, x.Pos, "%s has %d indices, but is given %d", nameOf(t), len(keyTypes), len(keys))
		}
		args := []*term.Term{t}
		for i, keyType := range keyTypes {
			args = append(args, r.typed(keys[i], c, keyType))
		}
		t, keys = term.New(term.Index, item, args...), keys[len(keyTypes):]
	}
	return t
}

func (r *resolver) indexing(t *term.Term, c context, pos sim.Pos) (keys []*sim.Type, item *sim.Type) {
	switch kindOf(t.Type) {
	case sim.KindMap:
		if len(t.Type.Keys) > 0 {
			return t.Type.Keys, t.Type.Item
		}
		return []*sim.Type{nil}, t.Type.Item
	case sim.KindList:
		return []*sim.Type{term.Integer}, t.Type.Item
	case sim.KindSet:
		return []*sim.Type{t.Type.Item}, term.Boolean
	case sim.KindNone:
	default:
		r.fail(c, pos, "%s is %s, so it cannot take an index here", nameOf(t), describe(t.Type))
	}
	return []*sim.Type{nil}, nil
}

func (r *resolver) slice(x *syntax.Slice, c context) *term.Term {
	array := r.expression(x.X, c.wanting(nil))
	keys, item := r.indexing(array, c, x.Pos)
	if len(keys) != 1 || !fits(term.Integer, keys[0]) || kindOf(array.Type) == sim.KindSet {
		r.fail(c, x.Pos, "only an array with one integer index has slices")
	}
	c.whole = true
	low, high := r.typed(x.Low, c, term.Integer), r.typed(x.High, c, term.Integer)
	if low.Fixed && high.Fixed && value.Greater(low.Value, high.Value).IsTrue() {
		r.fail(c, x.Low.Where().Pos, "the slice's lower bound %s is above its upper bound %s", low.Value, high.Value)
	}
	return term.New(term.Slice, &sim.Type{Name: "slice", Kind: sim.KindList, Item: item}, array, low, high)
}
