package matfile

import (
	"cmp"
	"io"

	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// By default a file may expand to the larger of these. Sparse matrices shrink by 3 to 30 times.
const (
	freeExpansion  = 1 << 30 // bytes
	expansionRatio = 100
)

// admit returns an error if the file may not expand to so many bytes.
func (s *source) admit(bytes int64) error {
	limit := cmp.Or(s.limit, max(freeExpansion, expansionRatio*s.packed))
	if bytes >= 0 && bytes <= max(limit, s.packed) { // a negative size has overflowed
		return nil
	}
	return fault.New(fault.File, "the file expands to more than %s: if you trust it, raise the limit with --max-unpacked", offheap.Size(limit))
}

// bounded is a reader that fails once total, to which it adds its bytes, passes the limit.
type bounded struct {
	io.Reader
	source *source
	total  *int64
}

func (b bounded) Read(data []byte) (int, error) {
	count, err := b.Reader.Read(data)
	*b.total += int64(count)
	if err := b.source.admit(*b.total); err != nil {
		return 0, err
	}
	return count, err
}
