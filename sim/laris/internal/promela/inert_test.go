package promela

import (
	"strings"
	"testing"
)

func TestNoTextCanLeaveItsComment(t *testing.T) {
	const alphabet = "*/\\?\x1b\n"
	texts := []string{""}
	for i := 0; len(texts[i]) < 5; i++ {
		for _, r := range alphabet {
			texts = append(texts, texts[i]+string(r))
		}
	}
	for _, text := range texts {
		got := inert(text)
		for _, active := range []string{"*/", "/*", "??", `\`, "\n", "\x1b"} {
			if strings.Contains(got, active) {
				t.Fatalf("%q becomes %q", text, got)
			}
		}
	}
}
