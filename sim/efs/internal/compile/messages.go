package compile

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"laris/sim/efs/internal/dict"
)

// packetDepth bounds the search for the field of a message that holds a packet.
const packetDepth = 4

// A draft is a structure literal that is being filled in.
type draft struct {
	typ    *dict.Type
	values map[*dict.Field]string
	items  map[*dict.Field][]*draft // a structure has one
}

func newDraft(t *dict.Type) *draft {
	return &draft{t, map[*dict.Field]string{}, map[*dict.Field][]*draft{}}
}

func (d *draft) String() string {
	var fields []string
	for _, f := range d.typ.Fields {
		var items []string
		for _, item := range d.items[f] {
			items = append(items, item.String())
		}
		value := cmp.Or(d.values[f], strings.Join(items, ", "))
		if f.Type.Kind == dict.CollectionType && value != "" {
			value = "[" + value + "]"
		}
		if value != "" {
			fields = append(fields, f.Name+" => "+value)
		}
	}
	return d.typ.FullName + "{" + strings.Join(fields, ", ") + "}"
}

// message returns a message of a step as a literal of the Messages namespace.
func (t translator) message(m dict.Message) (string, error) {
	typ := find[*dict.Type](t.Compiler, "Messages."+m.Type+".Message")
	if m.Type == "EURORADIO" {
		typ = t.identified("Messages.MESSAGE", "NID_MESSAGE", m.Fields)
	}
	if typ == nil {
		return "", fmt.Errorf("the namespace Messages has no structure for this %s message", m.Type)
	}
	whole := newDraft(typ)
	if err := whole.fillAll(m.Fields); err != nil {
		return "", err
	}
	for _, fields := range m.Packets {
		if err := t.addPacket(whole, fields); err != nil {
			return "", err
		}
	}
	return whole.String(), nil
}

func (t translator) addPacket(whole *draft, fields []dict.MessageField) error {
	const endOfInformation = "255"
	if len(fields) == 0 {
		return nil
	}
	for _, typ := range t.allIdentified("Messages.PACKET", "NID_PACKET", fields) {
		if way := wayTo(whole.typ, typ, packetDepth); way != nil {
			packet := newDraft(typ)
			whole.put(way, packet)
			return packet.fillAll(fields)
		}
	}
	if fields[0].Value == endOfInformation {
		return nil
	}
	return fmt.Errorf("%s cannot hold a packet with %s = %s", whole.typ.FullName, fields[0].Name, fields[0].Value)
}

func (t translator) identified(namespace, key string, fields []dict.MessageField) *dict.Type {
	if all := t.allIdentified(namespace, key, fields); len(all) > 0 {
		return all[0]
	}
	return nil
}

// allIdentified returns the structures below a namespace whose key field has,
// as its default, the value that the first of fields gives it.
func (t translator) allIdentified(namespace, key string, fields []dict.MessageField) (found []*dict.Type) {
	if len(fields) == 0 || fields[0].Name != key {
		return nil
	}
	id, err := tableNumber(fields[0].Value)
	var search func(ns *dict.Namespace)
	search = func(ns *dict.Namespace) {
		for _, typ := range ns.Types {
			if f := typ.Field(key); f != nil {
				if v, ok := t.literal(strings.TrimSpace(f.Default.Value), f.Type); ok && v.Num == float64(id) {
					found = append(found, typ)
				}
			}
		}
		for _, inner := range ns.Namespaces {
			search(inner)
		}
	}
	if ns := find[*dict.Namespace](t.Compiler, namespace); ns != nil && err == nil {
		search(ns)
	}
	return found
}

func heldBy(f *dict.Field) *dict.Type {
	if f.Type.Kind == dict.CollectionType {
		return f.Type.Item
	}
	return f.Type
}

// wayTo returns the fields that lead from a structure to one of another type.
func wayTo(from, to *dict.Type, depth int) []*dict.Field {
	if i := slices.IndexFunc(from.Fields, func(f *dict.Field) bool { return heldBy(f) == to }); i >= 0 {
		return from.Fields[i : i+1]
	}
	for _, f := range from.Fields {
		if depth > 1 {
			if rest := wayTo(heldBy(f), to, depth-1); rest != nil {
				return append([]*dict.Field{f}, rest...)
			}
		}
	}
	return nil
}

// put adds a packet at the end of a way, with a new item for each list on it.
func (d *draft) put(way []*dict.Field, packet *draft) {
	for _, f := range way[:len(way)-1] {
		if f.Type.Kind == dict.CollectionType || d.items[f] == nil {
			d.items[f] = append(d.items[f], newDraft(heldBy(f)))
		}
		d = d.items[f][len(d.items[f])-1]
	}
	last := way[len(way)-1]
	d.items[last] = append(d.items[last], packet)
}

func (d *draft) fillAll(fields []dict.MessageField) error {
	rest, err := d.fill(fields)
	if err == nil && len(rest) > 0 {
		return fmt.Errorf("%s has no field left for %s", d.typ.FullName, rest[0].Name)
	}
	return err
}

// fill takes values in order for as long as it has a field for them. A table
// leaves out the fields that do not apply, and N_ITER counts the items that follow.
func (d *draft) fill(values []dict.MessageField) (rest []dict.MessageField, err error) {
	for i, f := range d.typ.Fields {
		if len(values) == 0 || !numberedFrom(f.Name, values[0].Name) {
			continue
		}
		value := values[0]
		values = values[1:]
		if d.values[f], err = fieldLiteral(f, value.Value); err != nil {
			return nil, err
		}
		if value.Name != "N_ITER" || i+1 == len(d.typ.Fields) || d.typ.Fields[i+1].Type.Kind != dict.CollectionType {
			continue
		}
		list := d.typ.Fields[i+1]
		count, _ := tableNumber(value.Value)
		for range count {
			item, before := newDraft(list.Type.Item), len(values)
			if values, err = item.fill(values); err != nil {
				return nil, err
			} else if len(values) == before {
				return nil, fmt.Errorf("N_ITER is %d, but only %d items follow", count, len(d.items[list]))
			}
			d.items[list] = append(d.items[list], item)
		}
	}
	return values, nil
}

// numberedFrom tells whether a field is a variable, or one such as N_ITER_1 for N_ITER.
func numberedFrom(field, variable string) bool {
	rest, ok := strings.CutPrefix(field, variable)
	return ok && strings.Trim(rest, "_0123456789") == ""
}

func fieldLiteral(f *dict.Field, text string) (string, error) {
	if f.Type.Kind == dict.StringType {
		return "'" + strings.ReplaceAll(text, "'", "") + "'", nil
	}
	n, err := tableNumber(text)
	if err != nil {
		return "", fmt.Errorf("%s: %w", f.Name, err)
	}
	for _, literal := range f.Type.Literals {
		if literal.Value == float64(n) {
			return literal.FullName, nil
		}
	}
	switch {
	case !f.Type.Numeric():
		return "", fmt.Errorf("%s has no value with the number %d", f.Type.FullName, n)
	case f.Type.Precise:
		return doubleLiteral(float64(n)), nil
	default:
		return strconv.FormatInt(n, 10), nil
	}
}
