package source

import (
	"path/filepath"
	"regexp"
	"strings"

	"laris/sim"
	"laris/ui/internal/canvas"
)

// A syntax colours single lines. Its pattern has a group for each of syntaxStyles.
// It is only for the eye: a file of another kind is shown plain.
type syntax struct{ pattern *regexp.Regexp }

var syntaxStyles = []canvas.Style{canvas.Faint, canvas.Strong, canvas.Literal}

const xmlPattern = `(<!--.*?(?:-->|$)|\s[\w:]+=)|(</?[\w:]+|/?>)|("[^"]*")`

func words(list string) string { return `\b(?:` + strings.Join(strings.Fields(list), "|") + `)\b` }

var syntaxPatterns = map[string]string{
	".laris": `(%.*)|(` + words(`LSC lsc vars initial mes proc panic if then else while do case in otherwise skip start stop
		active value div mod System external components ports self Timer Timeout Cycler`) + `)|(` + words(`\d+ true false`) + `)`,
	".rsl": `(--.*|/\*.*?(?:\*/|$))|(` + words(`scheme class extend with type value axiom variable transition_system init_constraint
		transition_rules where end ltl_assertion if then elsif else case of let in all exists array is`) + `)|(` + words(`\d+ true false`) + `)`,
	".scn":  `(^\s*[#>].*)|(^\s*\w+)|(` + words(`\d+ true false`) + `)`,
	".aadl": `(--.*)|(` + words(`all exists sum product numberof are that of in and or not implies iff`) + `)|(` + words(`\d+ true false`) + `)`,
}

func syntaxOf(file *sim.Source) syntax {
	pattern := syntaxPatterns[strings.ToLower(filepath.Ext(file.Name))]
	if strings.HasPrefix(file.Text, "<") {
		pattern = xmlPattern
	}
	if pattern == "" {
		return syntax{}
	}
	return syntax{regexp.MustCompile(pattern)}
}

func (s syntax) line(text string) canvas.Line {
	if s.pattern == nil {
		return canvas.Styled(text, canvas.Plain)
	}
	var line canvas.Line
	at := 0
	for _, match := range s.pattern.FindAllStringSubmatchIndex(text, -1) {
		for group, style := range syntaxStyles {
			if match[2+2*group] >= 0 {
				line, at = line.Add(text[at:match[0]], canvas.Plain).Add(text[match[0]:match[1]], style), match[1]
			}
		}
	}
	return line.Add(text[at:], canvas.Plain)
}
