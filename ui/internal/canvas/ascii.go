package canvas

import (
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// lookalikes gives, for an ASCII character, the glyphs that it stands in for.
// All are one cell wide, and none is an emoji.
var lookalikes = map[byte]string{
	'-':  "─╌┄╴╶–—−",
	'=':  "━═╍┅≡",
	'|':  "│┃║╎┊╵╷▏▕",
	'/':  "╱",
	'\\': "╲",
	'x':  "✗×╳",
	'>':  "›→▸►»",
	'<':  "‹←◂◄«",
	'^':  "↑▴▲‾▔",
	'v':  "↓▾▼",
	'*':  "●•◆★◉",
	'o':  "○◇◦□",
	'#':  "█■▓▒▌▐▀▄",
	':':  "░⋮┆",
	'.':  "·…",
	'_':  "▁",
	'+':  "✓",
	'@':  "↻",
}

var standIns = func() map[rune]byte {
	table := map[rune]byte{}
	for ascii, glyphs := range lookalikes {
		for _, glyph := range glyphs {
			table[glyph] = ascii
		}
	}
	return table
}()

func asciiFor(glyph string) byte {
	r, _ := utf8.DecodeRuneInString(glyph)
	switch {
	case glyph == "", r == '\u2800':
		return ' '
	case r < utf8.RuneSelf:
		return byte(r)
	case standIns[r] != 0:
		return standIns[r]
	case r >= '\u2500' && r <= '\u257f': // corners and crossings
		return '+'
	case r > '\u2800' && r <= '\u28ff': // Braille dots
		return '*'
	}
	if bare := norm.NFD.String(glyph)[0]; bare < utf8.RuneSelf {
		return bare
	}
	return '?'
}
