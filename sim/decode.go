package sim

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var declaredEncoding = regexp.MustCompile(`^<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)["']`)

var plainLayout = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ", "\u202f", " ", "\u2007", " ", "\ufeff", "")

// decode returns the text of a file, however it was saved. An XML declaration
// stays in the text, so a reader of XML must not decode by it again.
func decode(data []byte) (string, error) {
	if bytes.HasPrefix(data, []byte("%PDF-")) {
		return "", errors.New("is a PDF document, not text")
	}
	enc, err := encodingOf(data)
	if err != nil {
		return "", err
	}
	if enc != nil {
		if data, err = enc.NewDecoder().Bytes(data); err != nil {
			return "", fmt.Errorf("cannot be decoded: %w", err)
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("is a binary file, not text")
	}
	text := string(data)
	for _, mark := range []string{"\r", "\u00a0", "\u202f", "\u2007", "\ufeff"} {
		if strings.Contains(text, mark) {
			return plainLayout.Replace(text), nil
		}
	}
	return text, nil
}

// encodingOf returns nil for UTF-8.
func encodingOf(data []byte) (encoding.Encoding, error) {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	zeros := func(first int) bool {
		return len(data) >= 4 && len(data)%2 == 0 &&
			data[first] == 0 && data[first+2] == 0 && data[1-first] != 0 && data[3-first] != 0
	}
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.ExpectBOM), nil
	case starts("\xff\xfe"), zeros(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), nil
	case starts("\xfe\xff"), zeros(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), nil
	case starts("\xef\xbb\xbf"):
		return unicode.UTF8BOM, nil
	}
	if match := declaredEncoding.FindSubmatch(data[:min(len(data), 200)]); match != nil {
		// A declaration that could be read as ASCII is not in UTF-16, whatever it says.
		if name := string(match[1]); !strings.HasPrefix(strings.ToLower(name), "utf") {
			enc, err := htmlindex.Get(name)
			if err != nil {
				return nil, fmt.Errorf("declares the unknown encoding %q; save it as UTF-8", name)
			}
			return enc, nil
		}
	}
	if utf8.Valid(data) {
		return nil, nil
	}
	return charmap.Windows1252, nil
}
