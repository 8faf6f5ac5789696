package vm

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"laris/sim/efs/internal/curve"
	"laris/sim/efs/internal/dict"
)

// An Invocation is a call of a predefined function. Its arguments are the
// locals from At on, and those from Top on are free.
type Invocation struct {
	Site    *Site
	At, Top int
}

// A Predefined is the body of a predefined function.
type Predefined func(*Machine, Invocation) Value

func (in Invocation) arg(m *Machine, i int) Value { return m.Local(in.At + i) }

func (in Invocation) number(m *Machine, i int) float64 { return m.Number(in.Site, in.arg(m, i)) }

func (in Invocation) graph(m *Machine, i int) curve.Graph {
	return m.Graph(in.Site, in.arg(m, i), in.Top)
}

func (in Invocation) surface(m *Machine, i int) curve.Surface {
	return m.Surface(in.Site, in.arg(m, i), in.Top)
}

func (in Invocation) text(m *Machine, i int) string {
	v := in.arg(m, i)
	if v.Kind != String {
		m.Fail(in.Site, "a string is needed here, not %s", m.show(v))
	}
	m.Spend(in.Site, len(v.Obj.Text))
	return v.Obj.Text
}

// field returns a numeric field of a structure argument.
func (in Invocation) field(m *Machine, i int, name string) float64 {
	if in.arg(m, i).Kind == Empty {
		m.Fail(in.Site, "a structure with the field %s is needed here, not EMPTY", name)
	}
	return m.Number(in.Site, m.Field(in.Site, in.arg(m, i), &dict.Field{Header: dict.Header{Name: name}}))
}

// Available tells whether its argument is not EMPTY.
func Available(m *Machine, in Invocation) Value { return BoolOf(in.arg(m, 0).Kind != Empty) }

// HasRoom returns the Available of the design document, for collections of a size.
func HasRoom(size int) Predefined {
	return func(m *Machine, in Invocation) Value {
		return BoolOf(in.arg(m, 0).Kind == List && len(in.arg(m, 0).Items()) < size)
	}
}

// Before tells whether one item comes before another in a list.
func Before(m *Machine, in Invocation) Value {
	var places [2]int
	for i := range places {
		if places[i] = m.position(in.Site, in.arg(m, 2).Items(), in.arg(m, i)); places[i] < 0 {
			m.Fail(in.Site, "Before cannot find %s in the list", m.show(in.arg(m, i)))
		}
	}
	return BoolOf(places[0] < places[1])
}

var (
	decimalDigits = regexp.MustCompile(`^[0-9]+$`)
	hexDigits     = regexp.MustCompile(`^[0-9A-Fa-f]*$`)
)

// CheckNumber tells whether a string is a decimal or a marked hexadecimal number.
func CheckNumber(m *Machine, in Invocation) Value {
	text := in.text(m, 0)
	digits := strings.TrimRight(strings.TrimSuffix(strings.TrimPrefix(text, "0x"), " h"), "F")
	if digits != text {
		return BoolOf(hexDigits.MatchString(strings.TrimSpace(digits)))
	}
	return BoolOf(decimalDigits.MatchString(text))
}

// Characters returns the characters of a string as a list.
func Characters(m *Machine, in Invocation) Value {
	var items []Value
	for _, r := range in.text(m, 0) {
		items = append(items, StringOf(string(r)))
	}
	return ListOf(items)
}

// Concat joins two strings.
func Concat(m *Machine, in Invocation) Value { return StringOf(in.text(m, 0) + in.text(m, 1)) }

// AddToDate adds seconds to a date, by the calendar.
func AddToDate(m *Machine, in Invocation) Value {
	names := [...]string{"Year", "Month", "Day", "Hour", "Minute", "Second", "TTS"}
	var parts [len(names)]int
	for i, name := range names {
		parts[i] = int(max(min(in.field(m, 0, name), math.MaxInt32), math.MinInt32))
	}
	split := func(t time.Time) [len(names)]int {
		return [...]int{t.Year(), int(t.Month()), t.Day(), t.Hour(), t.Minute(), t.Second(), t.Nanosecond() / int(time.Millisecond)}
	}
	start := time.Date(parts[0], time.Month(parts[1]), parts[2], parts[3], parts[4], parts[5], parts[6]*int(time.Millisecond), time.UTC)
	const lastYear, longest = 9999, 1e12
	if split(start) != parts || parts[0] < 1 || parts[0] > lastYear {
		m.Fail(in.Site, "%s is no date", m.show(in.arg(m, 0)))
	}
	seconds := in.number(m, 1)
	if math.Abs(seconds) < longest {
		parts = split(time.UnixMilli(start.UnixMilli() + int64(math.Round(seconds*1000))).UTC())
	}
	if !(math.Abs(seconds) < longest) || parts[0] < 1 || parts[0] > lastYear {
		m.Fail(in.Site, "the date is outside the years 1 to %d", lastYear)
	}
	date := m.detach(in.arg(m, 0))
	for i, name := range names {
		date.Obj.Items[date.Obj.Type.Field(name).Index] = IntOf(parts[i])
	}
	return date
}

// DoubleToInteger rounds half to even.
func DoubleToInteger(m *Machine, in Invocation) Value {
	return IntOf(int(m.int32(in.Site, DoubleOf(math.RoundToEven(in.number(m, 0))))))
}

// RoundToMultiple counts down from the floor to the first multiple, and stops at zero or below.
func RoundToMultiple(m *Machine, in Invocation) Value {
	value, multiple := math.Floor(in.number(m, 0)), in.number(m, 1)
	if value > 0 && multiple != 0 && multiple == math.Trunc(multiple) {
		return DoubleOf(value - math.Mod(value, multiple))
	}
	for value > 0 && math.Mod(value, multiple) != 0 {
		m.Tick(in.Site)
		value--
	}
	return DoubleOf(value)
}

// Extreme returns MIN or MAX. If plain, that of two numbers is one of them.
func Extreme(op curve.Op, plain bool) Predefined {
	return func(m *Machine, in Invocation) Value {
		a, b := in.arg(m, 0), in.arg(m, 1)
		switch {
		case !plain || !a.IsNumber() || !b.IsNumber():
			return m.combine(in.Site, a, op, b, in.Top)
		case a.Num == b.Num || (a.Num < b.Num) == (op == curve.Min):
			return a
		default:
			return b
		}
	}
}

// MinSurface returns the pointwise minimum of two surfaces.
func MinSurface(m *Machine, in Invocation) Value {
	return m.combine(in.Site, surfaceOf(in.surface(m, 0)), curve.Min, in.arg(m, 1), in.Top)
}

// Override returns the second function where it exists, and the first
// elsewhere. It is a graph if neither has two parameters.
func Override(m *Machine, in Invocation) Value {
	if flat(in.arg(m, 0)) && flat(in.arg(m, 1)) {
		return graphOf(in.graph(m, 1).Fill(in.graph(m, 0)))
	}
	return surfaceOf(in.surface(m, 0).Override(in.surface(m, 1)))
}

// AddIncrement raises each step v of a function by the second one's value for v.
func AddIncrement(m *Machine, in Invocation) Value {
	raised, err := in.graph(m, 0).Map(func(v float64) float64 {
		return v + m.At(in.Site, in.arg(m, 1), v, in.Top)
	})
	m.check(in.Site, err)
	return graphOf(raised)
}

// At calls a function of one number. It may use the locals from top on.
func (m *Machine) At(site *Site, f Value, x float64, top int) float64 {
	arg := DoubleOf(x)
	if f.Kind == Func && f.Obj.Shape.Function != nil && f.Obj.Shape.Function.Whole && x == math.Trunc(x) {
		arg.Kind = Int
	}
	m.SetLocal(top, arg)
	return m.Number(site, m.Apply(site, f, top, 1))
}

// IntersectAt returns the first distance, which the second function gives for
// a speed, that lies within the step of the first function with that speed.
func IntersectAt(unknown Value) Predefined {
	return func(m *Machine, in Invocation) Value {
		steps := in.graph(m, 0)
		if !steps.Stepped() {
			m.check(in.Site, curve.ErrNotStepped)
		}
		for _, p := range steps {
			if x := m.At(in.Site, in.arg(m, 1), p.V0, in.Top); p.Start <= x && x <= p.End {
				return DoubleOf(x)
			}
		}
		return m.orFail(in, unknown, "the functions do not intersect")
	}
}

func (m *Machine) orFail(in Invocation, v Value, cause string) Value {
	if v.Kind == Empty {
		m.Fail(in.Site, "%s, and there is no Default.BaseTypes.Distance.Unknown to say so", cause)
	}
	return v
}

// DistanceForSpeed returns the first place where a function has a speed, or else unknown.
func DistanceForSpeed(unknown Value) Predefined {
	return func(m *Machine, in Invocation) Value {
		if x, ok := in.graph(m, 0).DistanceFor(in.number(m, 1)); ok {
			return DoubleOf(x)
		}
		return m.orFail(in, unknown, "the function never has this speed")
	}
}

// FullDecelerationForTarget returns the braking curve through a target.
func FullDecelerationForTarget(m *Machine, in Invocation) Value {
	g, err := curve.ToTarget(in.surface(m, 1), in.field(m, 0, "Location"), in.field(m, 0, "Speed"), in.number(m, 2))
	m.check(in.Site, err)
	m.steps += len(g)
	return graphOf(g)
}

// DecelerationProfile returns the curve that keeps to speed restrictions. If
// there is none it is the constant 0, which permits nothing.
func DecelerationProfile(m *Machine, in Invocation) Value {
	g, err := curve.Profile(in.graph(m, 0), in.surface(m, 1))
	if err != nil {
		g = curve.Constant(0)
	}
	m.steps += len(g)
	return graphOf(g)
}

// Targets lists steps of functions as structures with a Speed, a Location and a Length.
type Targets struct {
	Default   *Function // of the structure
	Type      *dict.Type
	Every     bool  // and not only those that are lower than the one before
	LengthEnd bool  // Length is where the step ends, as the workbench has it
	Endless   Value // if not EMPTY, the greatest Length
}

// List is the body of TARGETS and of Discontinuities.
func (t Targets) List(m *Machine, in Invocation) Value {
	var items []Value
	for i := range in.Top - in.At {
		g := in.graph(m, i)
		m.Spend(in.Site, len(g))
		for j, p := range g {
			if t.Every || j > 0 && p.At(p.Start) < g[j-1].At(g[j-1].Start) {
				items = append(items, t.target(m, in, p))
			}
		}
	}
	return ListOf(items)
}

func (t Targets) target(m *Machine, in Invocation, p curve.Piece) Value {
	length := DoubleOf(p.End - p.Start)
	if t.LengthEnd {
		length = DoubleOf(p.End)
	}
	if t.Endless.Kind != Empty && length.Num > t.Endless.Num {
		length = t.Endless
	}
	fields := slices.Clone(m.Call(in.Site, t.Default, in.Top).Obj.Items)
	set := func(name string, v Value) {
		f := t.Type.Field(name)
		if !f.Type.Precise && v.Obj == nil && v.Num == math.Trunc(v.Num) {
			v.Kind = Int // or it would equal no integer
		}
		fields[f.Index] = v
	}
	set("Speed", DoubleOf(p.At(p.Start)))
	set("Location", DoubleOf(p.Start))
	set("Length", length)
	return RecordOf(t.Type, fields)
}
