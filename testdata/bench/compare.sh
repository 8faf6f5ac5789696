#!/bin/sh
# Explores a scenario with laris, and its Promela twin with Spin's compiled verifier, and prints
# the states, seconds and peak memory of each. It needs go, spin, gcc and GNU time.
#
#   testdata/bench/compare.sh [SCENARIO TWIN [FLAGS FOR GCC [FLAGS FOR PAN]]]
set -eu
here=$(cd "$(dirname "$0")" && pwd)
scenario=$(realpath "${1:-$here/ring.scn}")
twin=$(realpath "${2:-$here/ring.pml}")
if [ $# -eq 0 ]; then
	# A depth-first search of the ring needs a stack of millions of steps.
	set -- "$scenario" "$twin" -DBFS -w24
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go -C "$here/../.." build -o "$work/laris" .
cd "$work"
spin -a "$twin" >/dev/null
gcc -O2 -DSAFETY -DNOREDUCE -DNOFAIR -DMEMLIM=12000 ${3:-} -o pan pan.c

# measure NAME COMMAND... runs a search. The first one measured is the yardstick.
measure() {
	name=$1
	shift
	env time -f '%e %M' -o cost "$@" >output 2>&1 || { cat output; exit 1; }
	states=$(awk '$2 == "states," { print $1; exit }' output)
	[ -f yardstick ] || cp cost yardstick
	cat cost yardstick | xargs | awk -v name="$name" -v states="$states" '{
		printf "%-18s %9s states %7.2f s %6d MiB %6.1f times as fast %4.0f%% of the memory\n",
			name, states, $1, $2 / 1024, $3 / ($1 > 0 ? $1 : 0.01), 100 * $2 / $4
	}'
}

measure spin ./pan ${4:-}
measure "laris, 1 worker" ./laris explore "$scenario" --full --workers 1
measure "laris, 2 workers" ./laris explore "$scenario" --full --workers 2
