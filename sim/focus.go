package sim

// A Focusable model has values that stay in its states after their last use.
type Focusable interface {
	// Focused returns the model for one search. It has the same states, and its
	// choices are choices of the whole model. Its keys leave out what neither the
	// focus nor a later step reads, and it has one of the variants that differ
	// only in that. Its runs match those of the whole model step for step. Its
	// [Info.Bounds] take in the values that the comparisons of the focus ask for.
	Focused(focus Focus) Model
}

// A Focus is what a search looks at, beside the built-in properties.
type Focus struct {
	Paths      []string // that properties read
	Everything bool     // any value may be read, so nothing is left out
	Inputs     []Choice // that the environment may make

	Comparisons []Comparison // that properties make
}

// A Comparison relates variables to constants, near which its truth may change.
type Comparison struct {
	Paths     []string
	Constants []Value // texts and integers; a fraction is rounded down
}
