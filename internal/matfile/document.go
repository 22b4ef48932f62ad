package matfile

import (
	"cmp"
	"compress/gzip"
)

// WriteDocument writes a whole file that is not a matrix. The caller commits it.
func (o *Output) WriteDocument(text []byte) (err error) {
	if err = o.create(); err != nil {
		return o.failure(err)
	}
	if o.compressed() {
		packer := gzip.NewWriter(o.file)
		_, err = packer.Write(text)
		err = cmp.Or(err, packer.Close())
	} else {
		_, err = o.file.Write(text)
	}
	return o.failure(cmp.Or(err, o.close()))
}
