package compile

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/syntax"
	"laris/sim/internal/xmltree"
)

// A translation is one source text, ready to be matched.
type translation struct {
	*dict.Translation
	source   dict.SourceText
	stripped string
	pattern  *regexp.Regexp // for a regular expression
	err      error
}

// stripped returns the letters and digits of a text.
func stripped(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, text)
}

func (c *Compiler) indexTranslations() (all []translation) {
	for _, d := range slices.Backward(c.system.Dictionaries) {
		for _, decl := range d.Translations {
			for _, source := range decl.Sources {
				t := translation{Translation: decl, source: source, stripped: stripped(source.Text)}
				if source.Regular {
					t.pattern, t.err = regexp.Compile(source.Text)
				}
				all = append(all, t)
			}
		}
	}
	return all
}

// match returns the translation of a step, or nil. A plain source text beats a
// regular expression, and one with the step's comment beats one without comments.
func (u *unit) match(step *dict.Step) *dict.Translation {
	description, comment := stripped(step.Description), stripped(step.Comment)
	var best *dict.Translation
	bestScore := 0
	for _, t := range u.translations() {
		score := 0
		switch {
		case t.stripped == description:
			score = 3
		case t.err != nil:
			u.findings.Errorf(t.source.Pos, "this regular expression is not supported: %v", t.err)
		case t.pattern != nil && t.pattern.MatchString(step.Description):
			score = 1
		}
		if score > 0 && len(t.source.Comments) > 0 {
			if score++; !slices.ContainsFunc(t.source.Comments, func(c string) bool { return stripped(c) == comment }) {
				score = 0
			}
		}
		if score > bestScore {
			best, bestScore = t.Translation, score
		}
	}
	return best
}

// translate returns the sub-steps of step i of a sub-sequence.
func (u *unit) translate(s *dict.SubSequence, i int) (subSteps []*dict.SubStep) {
	step := s.Steps[i]
	t := translator{unit: u, test: s, step: step, dialect: s.Frame.Dictionary.Dialect, owner: s.Frame.Name + " / " + s.Name + " / " + step.Name}
	found := u.match(step)
	if found == nil {
		if len(step.SubSteps) > 0 || step.Description != "" {
			u.findings.Warningf(step.Pos, "%s: this step requires a translation and none matches, so it does nothing", t.owner)
		}
		return nil
	}
	for _, template := range found.SubSteps {
		sub := &dict.SubStep{Name: template.Name, Pos: step.Pos, SkipEngine: template.SkipEngine}
		if len(subSteps) == 0 && i > 0 && s.Steps[i-1].Distance != step.Distance && t.dialect != syntax.Dialect2013 {
			update := &dict.Code{Text: xmltree.Text{Value: "OdometryInterface.UpdateDistance(%Step_Distance)", Pos: step.Pos}, Dialect: t.dialect}
			sub.Actions, sub.SkipEngine = []*dict.Code{t.filled(update)}, false
		}
		for _, code := range template.Actions {
			sub.Actions = append(sub.Actions, t.filled(code))
		}
		for _, e := range template.Expectations {
			e.Code, e.Condition = t.filled(e.Code), t.filled(e.Condition)
			sub.Expectations = append(sub.Expectations, e)
		}
		subSteps = append(subSteps, sub)
	}
	return subSteps
}

// A translator fills in the placeholders of a translation for one step.
type translator struct {
	*unit
	test    *dict.SubSequence
	step    *dict.Step
	dialect syntax.Dialect
	owner   string
}

var placeholder = regexp.MustCompile(`%(Level|Mode|D_LRBG|NID_LRBG|Q_DIRLRBG|Q_DIRTRAIN|Q_DLRBG|RBC_ID|RBCPhone|Step_(Distance|(Level|Mode)(IN|OUT)|Messages_[0-7]))`)

func (t translator) filled(template *dict.Code) *dict.Code {
	code := *template
	code.Owner = t.owner
	code.Value = placeholder.ReplaceAllStringFunc(template.Value, func(name string) string {
		text, err := t.substitute(name[1:])
		if err != nil {
			t.findings.Errorf(t.step.Pos, "%s: %s cannot be filled in: %v", t.owner, name, err)
			return "EMPTY"
		}
		return text
	})
	code.Generated = code.Value != template.Value
	return &code
}

func (t translator) substitute(name string) (string, error) {
	suffix := "Enum."
	if t.dialect == syntax.Dialect2013 {
		suffix = "."
	}
	switch name {
	case "Level":
		return "Level" + suffix + levelName(t.test.Given[name]), nil
	case "Mode":
		return "Mode" + suffix + modeName(t.test.Given[name]), nil
	case "Step_LevelIN", "Step_LevelOUT":
		return "Level" + suffix + levelName(t.step.Given[strings.TrimPrefix(name, "Step_")]), nil
	case "Step_ModeIN", "Step_ModeOUT":
		return "Mode" + suffix + modeName(t.step.Given["ModeOUT"]), nil
	case "RBC_ID", "RBCPhone":
		return t.test.Given[name], nil
	case "Step_Distance":
		return doubleLiteral(t.step.Distance), nil
	}
	if digit, ok := strings.CutPrefix(name, "Step_Messages_"); ok {
		if i := int(digit[0] - '0'); i < len(t.step.Messages) {
			return t.message(t.step.Messages[i])
		}
		return "", fmt.Errorf("the step has %d messages", len(t.step.Messages))
	}
	n, err := tableNumber(t.test.Given[name])
	return strconv.FormatInt(n, 10), err
}

func doubleLiteral(x float64) string {
	text := strconv.FormatFloat(x, 'f', -1, 64)
	if !strings.Contains(text, ".") {
		text += ".0"
	}
	return text
}

var (
	remark = regexp.MustCompile(`\([^)]*\)?`)
	level  = regexp.MustCompile(`\bL(?:evel )?([0-3]|STM|NTC)\b`)

	modeNames = map[string]string{
		"NOPOWER": "NP", "STANDBY": "SB", "FULLSUPERVISION": "FS", "LIMITEDSUPERVISION": "LS", "ONSIGHT": "OS",
		"STAFFRESPONSIBLE": "SR", "SHUNTING": "SH", "PASSIVESHUNTING": "PS", "UNFITTED": "UN", "SLEEPING": "SL", "TRIP": "TR",
		"POSTTRIP": "PT", "SYSTEMFAILURE": "SF", "ISOLATION": "IS", "NONLEADING": "NL", "NATIONALSYSTEM": "SN", "REVERSING": "RV",
	}
)

func levelName(text string) string {
	if found := level.FindStringSubmatch(text); found != nil {
		return "L" + found[1]
	}
	return stripped(text)
}

func modeName(text string) string {
	name := stripped(remark.ReplaceAllString(text, ""))
	return cmp.Or(modeNames[strings.ToUpper(name)], name)
}

// tableNumber reads a number of a Subset-076 table: text in brackets is
// dropped, and a final d or b gives the base.
func tableNumber(text string) (int64, error) {
	digits, base := strings.Join(strings.Fields(remark.ReplaceAllString(text, "")), ""), 10
	if binary, ok := strings.CutSuffix(digits, "b"); ok {
		digits, base = binary, 2
	}
	n, err := strconv.ParseInt(strings.TrimSuffix(digits, "d"), base, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is no number", text)
	}
	return n, nil
}
