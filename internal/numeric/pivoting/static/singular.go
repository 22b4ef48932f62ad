package static

import (
	"fmt"

	"github.com/pselinv/pselinv/internal/analysis/adjacency"
)

const none = adjacency.None

// Singular reports a row or column that has no pivot. Indices count from 0, and are -1 where not known.
type Singular struct {
	Row, Col   int
	Structural bool // no values on the nonzero pattern would help
}

func (s *Singular) Error() string {
	kind, line, index := "numerically", "column", s.Col
	if s.Structural {
		kind = "structurally"
	}
	if s.Col == none {
		line, index = "row", s.Row
	}
	return fmt.Sprintf("the matrix is %s singular: %s %d (counted from 0) has no pivot", kind, line, index)
}
