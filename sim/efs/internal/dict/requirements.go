package dict

import (
	"slices"
	"strings"
)

func (r *reader) specifications(root *element) {
	for specification := range root.Named("Specification") {
		for chapter := range specification.Named("Chapter") {
			r.readParagraphs(chapter, specification)
		}
	}
}

func (r *reader) readParagraphs(holder, specification *element) {
	for e := range holder.Named("Paragraph") {
		kind := e.Attr("type")
		p := &Paragraph{
			ID: e.Attr("id"), Specification: specification.Attr("Name"), Pos: e.Pos,
			Requirement: kind == "REQUIREMENT" || kind == "", Text: strings.TrimSpace(e.Text.Value),
		}
		r.system.Paragraphs = append(r.system.Paragraphs, p)
		for _, key := range []string{e.Attr("Guid"), p.ID} {
			if key != "" && r.paragraphs[key] == nil {
				r.paragraphs[key] = p
			}
		}
		for sub := range e.Named("Sub") {
			r.readParagraphs(sub, specification)
		}
	}
}

// citations returns the paragraphs that an element refers to: by their Guid in
// 2016, and by their number in 2013.
func (r *reader) citations(e *element) (cited []*Paragraph) {
	for ref := range e.Named("ReqRef") {
		if p := r.paragraphs[ref.Attr("Id")]; p != nil {
			cited = append(cited, p)
		} else {
			r.findings.Warningf(ref.Pos, "%s cites the paragraph %s, which no specification has", strings.TrimSpace(e.Name+" "+e.Attr("Name")), ref.Attr("Id"))
		}
	}
	return slices.Compact(cited)
}

func (r *reader) shortcuts(list []Shortcut, folder *element, prefix string) []Shortcut {
	for e := range below(folder, "Folders", "ShortcutFolder") {
		list = r.shortcuts(list, e, prefix+e.Attr("Name")+" / ")
	}
	for e := range below(folder, "Shortcuts", "Shortcut") {
		name := prefix + e.Attr("Name")
		list = append(list, Shortcut{name, r.childCode(e, "ShortcutName", "shortcut "+name)})
	}
	return list
}
