package ltl

// A Valuation holds the truth of each letter of a formula in one state, as one
// [Truth] to a byte.
type Valuation string

// NoLoop marks a run that has an end.
const NoLoop = -1

// On returns the truth of c on a run that is not empty. After its last state
// the run goes on with the state at loop; with NoLoop, nothing is known of
// what follows.
func (c *Formula) On(run []Valuation, loop int) Truth {
	values := make([][]Truth, len(c.nodes))
	for i, n := range c.nodes {
		row := make([]Truth, len(run))
		values[i] = row
		after := func(row []Truth, at int) Truth {
			switch {
			case at+1 < len(row):
				return row[at+1]
			case loop == NoLoop:
				return Undecided
			default:
				return row[loop]
			}
		}
		rounds := 1
		if loop != NoLoop && (n.op == opUntil || n.op == opRelease) {
			// Until is a least fixed point and release a greatest. The first
			// round settles the start of the loop, and the second the rest.
			row[loop], rounds = TruthOf(n.op == opRelease), 2
		}
		for range rounds {
			for at := len(run) - 1; at >= 0; at-- {
				switch n.op {
				case opTrue, opFalse, opLetter, opNotLetter:
					row[at] = n.leaf(run[at])
				case opAnd:
					row[at] = min(values[n.left][at], values[n.right][at])
				case opOr:
					row[at] = max(values[n.left][at], values[n.right][at])
				case opNext:
					row[at] = after(values[n.left], at)
				case opUntil:
					row[at] = max(values[n.right][at], min(values[n.left][at], after(row, at)))
				case opRelease:
					row[at] = min(values[n.right][at], max(values[n.left][at], after(row, at)))
				}
			}
		}
	}
	return values[len(values)-1][0]
}

func (n node) leaf(v Valuation) Truth {
	switch n.op {
	case opLetter:
		return Truth(v[n.left])
	case opNotLetter:
		return Truth(v[n.left]).Not()
	default:
		return TruthOf(n.op == opTrue)
	}
}
