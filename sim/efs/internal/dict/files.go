package dict

import (
	"errors"
	"path"
	"runtime"
	"strings"
	"sync"

	"laris/sim"
	"laris/sim/internal/xmltree"
)

type element = xmltree.Element

// MaxParts is the number of files that one dictionary may refer to.
const MaxParts = 100_000

// A part is a reference to another file, and what was found there.
type part struct {
	ref      *element
	names    []string // relative to the dictionary; the first that exists is meant
	rootName string
	folder   string // for a namespace, where its own parts are

	source *sim.Source
	root   *element
	err    error
}

// assemble parses a dictionary and puts each part that it refers to in the
// tree, after the inline ones.
func (r *reader) assemble(source *sim.Source) *element {
	r.system.Sources = append(r.system.Sources, source)
	root, err := parseAs(source, "Dictionary")
	if err != nil {
		r.report(err, sim.Pos{})
		return nil
	}
	base := path.Base(strings.ReplaceAll(source.Name, `\`, "/"))
	folder := strings.TrimSuffix(strings.TrimPrefix(base, sim.BundledPrefix), path.Ext(base))
	parts := append(r.namespaceParts(root, folder), r.otherParts(root, folder)...)
	for total := 0; len(parts) > 0; {
		if total += len(parts); total > MaxParts {
			r.findings.Errorf(parts[0].ref.Pos, "the dictionary has more parts than the limit of %d", MaxParts)
			break
		}
		r.readParts(source.Name, parts)
		parts = r.attach(parts)
	}
	return root
}

func parseAs(source *sim.Source, rootName string) (*element, error) {
	root, err := xmltree.Parse(source)
	if err == nil && root.Name != rootName {
		return nil, sim.Errorf(root.Pos, "this is no EFS %s: its root element is <%s>, not <%s>", strings.ToLower(rootName), root.Name, rootName)
	}
	return root, err
}

func (r *reader) report(err error, at sim.Pos) {
	if finding, ok := errors.AsType[sim.Diagnostic](err); ok {
		r.findings.Add(finding)
	} else {
		r.findings.Errorf(at, "%v", err)
	}
}

// fileName returns a name as the workbench spells it on disk, where a slash
// makes a subfolder. It never leaves its folder.
func fileName(e *element) string {
	segments := strings.Split(strings.Map(func(c rune) rune {
		switch {
		case c < ' ' || strings.ContainsRune(`"<>|`, c):
			return '_'
		case c == '\\':
			return '/'
		}
		return c
	}, e.Attr("Name")), "/")
	for i, segment := range segments {
		if strings.Trim(segment, ". ") == "" {
			segments[i] = "_" + segment
		}
	}
	return strings.Join(segments, "/")
}

func (r *reader) namespaceParts(holder *element, folder string) (parts []*part) {
	seen := map[string]bool{}
	for list := range holder.Named("NameSpaces") {
		for _, e := range list.Children {
			inner := folder + "/" + fileName(e)
			switch {
			case e.Name == "NameSpace":
				parts = append(parts, r.namespaceParts(e, inner)...)
			case e.Name != "NameSpaceRef":
			case seen[inner]:
				r.findings.Errorf(e.Pos, "the namespace %s is referred to twice", e.Attr("Name"))
			default:
				seen[inner] = true
				parts = append(parts, &part{ref: e, names: []string{inner + ".efs_ns"}, rootName: "NameSpace", folder: inner})
			}
		}
	}
	return parts
}

func (r *reader) otherParts(root *element, folder string) (parts []*part) {
	for ref := range below(root, "Tests", "FrameRef") {
		parts = append(parts, &part{ref: ref, names: []string{folder + "/TestFrames/" + fileName(ref) + ".efs_tst"}, rootName: "Frame"})
	}
	for ref := range below(root, "Specification", "ChapterRef") {
		chapters, file := folder+"/Specifications/", fileName(ref)+".efs_ch"
		parts = append(parts, &part{ref: ref, names: []string{chapters + fileName(ref.Parent) + "/" + file, chapters + file}, rootName: "Chapter"})
	}
	return parts
}

// readParts reads and parses files on all cores.
func (r *reader) readParts(dictionary string, parts []*part) {
	var group sync.WaitGroup
	queue := make(chan *part, len(parts))
	for _, p := range parts {
		queue <- p
	}
	close(queue)
	for range min(runtime.GOMAXPROCS(0), len(parts)) {
		group.Go(func() {
			for p := range queue {
				p.read(r.files, dictionary)
			}
		})
	}
	group.Wait()
}

func (p *part) read(files *sim.Reader, dictionary string) {
	for _, name := range p.names {
		source, err := files.Read(files.Resolve(dictionary, name))
		if err == nil {
			p.source = source
			p.root, p.err = parseAs(source, p.rootName)
			return
		}
		if p.err == nil {
			p.err = sim.Errorf(p.ref.Pos, "the %s %q is missing: %v", strings.ToLower(p.rootName), p.ref.Attr("Name"), err)
		}
	}
}

// attach puts parts in their places, and returns the parts that they refer to.
func (r *reader) attach(parts []*part) (next []*part) {
	for _, p := range parts {
		if p.source != nil {
			r.system.Sources = append(r.system.Sources, p.source)
		}
		if p.err != nil {
			r.report(p.err, p.ref.Pos)
			continue
		}
		holder := p.ref.Parent
		p.root.Parent = holder
		holder.Children = append(holder.Children, p.root)
		if p.rootName == "NameSpace" {
			next = append(next, r.namespaceParts(p.root, p.folder)...)
		}
	}
	return next
}
