package store

import "golang.org/x/sys/unix"

// remap returns size bytes that start with those of old, which may be nil.
func remap(old []byte, size int) ([]byte, bool) {
	var mapping []byte
	var err error
	if old == nil {
		mapping, err = unix.Mmap(-1, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	} else {
		mapping, err = unix.Mremap(old, size, unix.MREMAP_MAYMOVE)
	}
	if err != nil {
		return nil, false
	}
	// With small pages, nearly every look-up would also miss the TLB. It is
	// only advice, so a refusal does no harm.
	_ = unix.Madvise(mapping, unix.MADV_HUGEPAGE)
	return mapping, true
}

func unmap(mapping []byte) { _ = unix.Munmap(mapping) }
