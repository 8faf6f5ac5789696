// Package views holds, in a package each, the panes that draw a run as a
// picture. Their tests, which drive the whole simulator, are here.
package views
