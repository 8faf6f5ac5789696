package sim_test

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"laris/sim"
)

func read(data string) (*sim.Source, error) {
	reader := sim.Reader{Bundled: map[string]fs.FS{"t": fstest.MapFS{"f": {Data: []byte(data)}}}}
	return reader.Read(sim.BundledPrefix + "t/f")
}

func encoded(t *testing.T, enc encoding.Encoding, text string) string {
	t.Helper()
	data, err := enc.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestEveryWayToSaveReadsTheSame(t *testing.T) {
	const clean = "% Zürich – €\nskip x\n"
	for name, data := range map[string]string{
		"clean":             clean,
		"UTF-8 with a mark": "\ufeff" + clean,
		"UTF-16LE":          encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), clean),
		"UTF-16BE":          encoded(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), clean),
		"UTF-16LE, no mark": encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), clean),
		"UTF-16BE, no mark": encoded(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
		"Windows-1252":      encoded(t, charmap.Windows1252, clean),
		"CRLF":              strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":                strings.ReplaceAll(clean, "\n", "\r"),
		"no-break spaces":   strings.ReplaceAll(clean, " ", "\u00a0"),
	} {
		if source, err := read(data); err != nil || source.Text != clean {
			t.Errorf("%s: got %v, %v", name, source, err)
		}
	}
}

func TestDeclaredXMLEncodingIsObeyed(t *testing.T) {
	const text = `<?xml version="1.0" encoding="ISO-8859-2"?><a n="Łódź"/>`
	if source, err := read(encoded(t, charmap.ISO8859_2, text)); err != nil || source.Text != text {
		t.Errorf("got %v, %v", source, err)
	}
}

func TestWhatIsNoTextIsRefused(t *testing.T) {
	for data, want := range map[string]string{
		"\x7fELF\x02\x01\x00\x00\x00\x00":       "binary",
		"%PDF-1.4\n%\xe2\xe3\n1 0 obj":          "PDF",
		`<?xml version="1.0" encoding="odd"?> `: `unknown encoding "odd"`,
	} {
		_, err := read(data)
		if _, ok := errors.AsType[*sim.FileError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", data, err, want)
		}
	}
	if _, err := new(sim.Reader).Read(t.TempDir()); err == nil || !strings.Contains(err.Error(), "is a folder") {
		t.Errorf("a folder: got %v", err)
	}
}

func TestResolveForgivesBackslashesAndLetterCase(t *testing.T) {
	root := t.TempDir()
	want := filepath.Join(root, "Gare d'été", "Model.LARIS")
	if err := errors.Join(os.Mkdir(filepath.Dir(want), 0o777), os.WriteFile(want, []byte("x"), 0o666)); err != nil {
		t.Fatal(err)
	}
	var reader *sim.Reader
	name := reader.Resolve(filepath.Join(root, "runs", "a.scn"), `..\gare d'ÉTÉ\model.laris`)
	if _, err := reader.Read(name); err != nil {
		t.Errorf("resolved to %s, not %s: %v", name, want, err)
	}
	if got := reader.Resolve("bundled:scenarios/a.scn", "../models/m.laris"); got != "bundled:models/m.laris" {
		t.Errorf("resolved to %s", got)
	}
}

func FuzzRead(f *testing.F) {
	f.Add("\xff\xfea\x00\r\x00")
	f.Add(`<?xml version="1.0" encoding="shift_jis"?>` + "\x82")
	f.Fuzz(func(t *testing.T, data string) {
		source, err := read(data)
		if err == nil && (strings.ToValidUTF8(source.Text, "") != source.Text || strings.ContainsAny(source.Text, "\r\x00")) {
			t.Errorf("read as %q", source.Text)
		}
	})
}
