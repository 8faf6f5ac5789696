package compile

import (
	"strings"

	"laris/sim"
	"laris/sim/efs/internal/dict"
)

// Shortcuts returns the shortcuts of all dictionaries by what they lead to.
func (c *Compiler) Shortcuts(findings *sim.Diagnostics) map[dict.Decl]string {
	targets := map[dict.Decl]string{}
	for _, d := range c.system.Dictionaries {
		for _, shortcut := range d.Shortcuts {
			found := c.Find(shortcut.Target.Line())
			for _, decl := range found {
				targets[decl] = shortcut.Name
			}
			if found == nil && !c.isRule(shortcut.Target.Line(), targets, shortcut.Name) && c.TypeOf(shortcut.Target.Line()) == nil {
				findings.Warningf(shortcut.Target.Pos, "the shortcut %s leads to %s, which does not exist", shortcut.Name, shortcut.Target.Line())
			}
		}
	}
	return targets
}

// isRule marks the rule that a shortcut names, if there is one.
func (c *Compiler) isRule(name string, targets map[dict.Decl]string, shortcut string) bool {
	for _, holder := range c.Find(name[:max(strings.LastIndexByte(name, '.'), 0)]) {
		for _, rule := range c.Program.Plans[holder.Head().ID].Rules {
			if rule.Decl.FullName == name {
				targets[rule.Decl] = shortcut
				return true
			}
		}
	}
	return false
}
