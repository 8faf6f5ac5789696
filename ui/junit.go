package ui

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"slices"

	"laris/sim"
)

type junitCounts struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
}

type junitSuites struct {
	XMLName xml.Name `xml:"testsuites"`
	junitCounts
	Suites []junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	Name string `xml:"name,attr"`
	junitCounts
	Cases []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Time    string        `xml:"time,attr"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
}

type junitProblem struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

func (c *junitCounts) add(v verdict) {
	c.Tests++
	switch v {
	case verdictFail:
		c.Failures++
	case verdictError:
		c.Errors++
	}
}

// writeJUnit writes a suite for each frame, and one for all scenarios.
func (a *app) writeJUnit(name string, results []testResult) error {
	var report junitSuites
	for _, r := range results {
		suite := sim.Printable(cmp.Or(r.Frame, "scenarios"))
		if n := len(report.Suites); n == 0 || report.Suites[n-1].Name != suite {
			report.Suites = append(report.Suites, junitSuite{Name: suite})
		}
		last := &report.Suites[len(report.Suites)-1]
		last.Cases = append(last.Cases, junitCaseOf(r, suite))
		last.add(r.Verdict)
		report.add(r.Verdict)
	}
	return a.writeFile(name, func(w io.Writer) error {
		text, err := xml.MarshalIndent(report, "", "  ")
		if err == nil {
			_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
		}
		return err
	})
}

func junitCaseOf(r testResult, suite string) junitCase {
	c := junitCase{Name: sim.Printable(cmp.Or(r.File, r.Subsequence)), Class: suite, Time: fmt.Sprintf("%.3f", r.took.Seconds())}
	problem := &junitProblem{Text: r.findings.Render()}
	if first := slices.IndexFunc(r.findings, func(d sim.Diagnostic) bool { return d.Severity == sim.Error }); first >= 0 {
		problem.Message = sim.Printable(r.findings[first].Error())
	}
	switch r.Verdict {
	case verdictFail:
		c.Failure = problem
	case verdictError:
		c.Error = problem
	}
	return c
}
