package order

// Method is a fill-reducing order. The values are those of pselinv.h.
type Method int

// The methods.
const (
	Metis    Method = iota // nested dissection, unless minimum degree does better; on a small graph, the best of several tries
	AMD                    // approximate minimum degree
	Natural                // the rows as given
	Given                  // the caller's permutation
	PTScotch               // parallel nested dissection
	Auto                   // AMD, then Metis if the expected calls repay it; PTScotch, if built in, for a large graph on several ranks
)
