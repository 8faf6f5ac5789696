package machine

import (
	"encoding/binary"
	"slices"

	"laris/sim/laris/internal/data"
	"laris/sim/laris/internal/persist"
	"laris/sim/laris/internal/program"
)

// A Telegram is an immutable telegram with its data.
type Telegram struct {
	*program.Signature
	Port int64 // 0 for an internal one
	Args []data.Value
}

// AppendKey appends bytes that are equal for two telegrams exactly when they are.
func (t *Telegram) AppendKey(dst []byte) []byte {
	dst = binary.AppendUvarint(dst, uint64(t.Index))
	dst = binary.AppendUvarint(dst, uint64(t.Port))
	return data.AppendKey(dst, t.Args)
}

// recentTelegrams holds telegrams that were sent lately, by their hash. An
// interlocking sends the same few again and again, and can share them.
type recentTelegrams [256]*Telegram

// get returns a telegram with a copy of the given data.
func (recent *recentTelegrams) get(signature *program.Signature, port int64, args []data.Value) *Telegram {
	hash := uint64(signature.Index)<<32 | uint64(port)
	for _, arg := range args {
		hash = persist.Mix(hash) + uint64(arg.N)
	}
	place := &recent[persist.Mix(hash)%uint64(len(recent))]
	if t := *place; t == nil || t.Signature != signature || t.Port != port || !slices.Equal(t.Args, args) {
		*place = &Telegram{signature, port, append([]data.Value(nil), args...)}
	}
	return *place
}
