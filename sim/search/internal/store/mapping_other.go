//go:build !linux

package store

func remap([]byte, int) ([]byte, bool) { return nil, false }

func unmap([]byte) {}
