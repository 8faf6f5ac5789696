package check

import (
	"slices"

	"laris/sim"
	"laris/sim/laris/internal/data"
	"laris/sim/laris/internal/program"
	"laris/sim/laris/internal/syntax"
)

// A class is an LSC while it is checked. Its variables, procedures and internal
// telegrams have separate name spaces.
type class struct {
	*program.LSC
	procs      map[string]*program.Body
	internal   map[string]*program.Signature
	signatures []*program.Signature
	pending    []pendingBody
	paramsLost bool // to a fault
}

// A pendingBody has its heading checked but not yet its statements.
type pendingBody struct {
	body   *program.Body
	locals map[string]*program.Variable
	stmt   syntax.Stmt
}

// heading declares all that an LSC has, and makes it the present class.
func (c *checker) heading(written *syntax.LSC) *class {
	lsc := &program.LSC{Name: written.Name.Name, Pos: written.Name.Pos, Names: map[string]*program.Variable{}}
	c.LSCs = append(c.LSCs, lsc)
	c.class = &class{LSC: lsc, procs: map[string]*program.Body{}, internal: map[string]*program.Signature{}, paramsLost: written.ParamsLost}
	c.locals = nil
	c.declare(written.Params, program.InParams, true, &lsc.Params)
	c.declare(written.Vars, program.InVars, false, &lsc.Vars)
	lsc.PlaceVars()

	kept := distinct(c, written.Behaviours, func(b *syntax.Behaviour) (string, sim.Pos) { return bodyName(b), b.Pos })
	for _, b := range written.Behaviours {
		body := c.bodyHeading(b)
		if len(kept) > 0 && kept[0] == b {
			kept = kept[1:]
			c.register(body, b)
		}
	}
	return c.class
}

func bodyName(b *syntax.Behaviour) string {
	switch {
	case b.Keyword == syntax.Proc:
		return "proc " + b.Name.Name
	case b.Port != nil:
		return "mes " + b.Port.Name + "? " + b.Name.Name
	case b.Keyword == syntax.Mes:
		return "mes ? " + b.Name.Name
	default:
		return b.Name.Name
	}
}

func (c *checker) bodyHeading(b *syntax.Behaviour) *program.Body {
	body := &program.Body{Name: bodyName(b), Pos: b.Pos, IsProc: b.Keyword == syntax.Proc}
	c.locals = map[string]*program.Variable{}
	c.declare(b.Params, program.InFrame, true, &body.Locals)
	body.Arity = len(body.Locals)
	c.declare(b.Vars, program.InFrame, false, &body.Locals)
	c.class.pending = append(c.class.pending, pendingBody{body, c.locals, b.Body})
	return body
}

// register makes a body known under its name.
func (c *checker) register(body *program.Body, b *syntax.Behaviour) {
	class := c.class
	body.Index = c.bodies
	c.bodies++
	class.Bodies = append(class.Bodies, body)
	switch {
	case b.Keyword == syntax.Initial:
		class.Initial = body
	case b.Keyword == syntax.Panic:
		class.Panic = body
	case b.Keyword == syntax.Proc:
		class.procs[b.Name.Name] = body
	case b.Port == nil:
		body.Telegram = &program.Signature{Name: b.Name.Name, Pos: b.Name.Pos, Params: body.Params(), Owner: class.LSC}
		class.internal[b.Name.Name] = body.Telegram
		class.signatures = append(class.signatures, body.Telegram)
	default:
		port, _ := c.PortType.Member(b.Port.Name)
		body.Telegram, body.Port = c.externalTelegram(b.Name, body.Params()), port.N
	}
}

// externalTelegram returns the signature of an external telegram. Its first
// occurrence fixes the types of its data, and all others must agree.
func (c *checker) externalTelegram(name *syntax.Name, params []*program.Variable) *program.Signature {
	first := c.external[name.Name]
	if first == nil {
		first = &program.Signature{Name: name.Name, Pos: name.Pos, Params: params}
		c.external[name.Name] = first
		c.Signatures = append(c.Signatures, first)
	}
	agree := func(a, b *program.Variable) bool { return a.Type == nil || b.Type == nil || a.Type.Same(b.Type) }
	if !slices.EqualFunc(first.Params, params, agree) {
		c.report.Add(sim.Errorf(name.Pos, "telegram %s carries %s here, but %s elsewhere",
			name.Name, program.FormatParams(params), program.FormatParams(first.Params)).
			Citing(first.Pos, "an external telegram has the same data everywhere; the other is here"))
	}
	return first
}

func (c *checker) numberSignatures(classes []*class) {
	for _, class := range classes {
		c.Signatures = append(c.Signatures, class.signatures...)
	}
	for i, signature := range c.Signatures {
		signature.Index = i
	}
	for _, class := range classes {
		for _, body := range class.Bodies {
			if body.Telegram != nil {
				class.AddFlow(body)
			}
		}
	}
}

func (c *checker) classBodies() {
	for _, p := range c.class.pending {
		c.locals = p.locals
		p.body.Stmts = c.stmts(nil, p.stmt)
	}
}

// declare appends variables to a list, or clocks to those of the class.
func (c *checker) declare(decls []*syntax.Decl, storage program.Storage, params bool, list *[]*program.Variable) {
	scope := c.class.Names
	if storage == program.InFrame {
		scope = c.locals
	}
	here := map[string]*program.Variable{}
	for _, decl := range decls {
		t, storage, list := c.typeOf(decl.Type), storage, list
		switch {
		case t == nil || t.Kind != data.KindClock:
		case storage == program.InVars:
			storage, list = program.InClocks, &c.class.Clocks
		default:
			c.report.Errorf(decl.Type.Name.Pos, "only a variable of the LSC itself can be a %s", t)
			t = nil
		}
		for _, name := range decl.Names {
			if first := here[name.Name]; first != nil && !params && t != nil && first.Type != nil && t.Same(first.Type) {
				c.report.Add(sim.Warningf(name.Pos, "%s is declared twice with the same type; the two count as one", name.Name).
					Citing(first.Pos, "the first declaration is here"))
				continue
			}
			c.checkAvailable(name, storage)
			v := &program.Variable{Name: name.Name, Pos: name.Pos, Type: t, Storage: storage, Slot: len(*list)}
			*list = append(*list, v)
			if scope[v.Name] == nil {
				scope[v.Name], here[v.Name] = v, v
			}
		}
	}
}

// checkAvailable reports a name that a new variable cannot have.
func (c *checker) checkAvailable(name *syntax.Name, storage program.Storage) {
	if other := c.variable(name.Name); other != nil {
		c.report.Add(sim.Errorf(name.Pos, "%s is declared twice", name.Name).Citing(other.Pos, "the other declaration is here"))
		return
	}
	switch constant, reserved := c.Constants[name.Name]; {
	case !reserved:
	case constant.Type == c.PortType && storage == program.InFrame:
		c.report.Departf(syntax.LocalNamedLikePort, name.Pos, "%s is also a port, which it hides within this body", name.Name)
	default:
		c.report.Add(sim.Errorf(name.Pos, "%s cannot be a variable or parameter, for it is %s", name.Name, c.role(constant.Type)).
			Citing(constant.Pos, "the other declaration is here"))
	}
}

func (c *checker) variable(name string) *program.Variable {
	if v := c.locals[name]; v != nil || c.class == nil {
		return v
	}
	return c.class.Names[name]
}
