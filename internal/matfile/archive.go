package matfile

import (
	"archive/tar"
	"archive/zip"
	"io"
	"math"
	"path"
	"slices"
	"strings"
)

// member is a regular file in an archive. Nothing is ever unpacked under its name.
type member struct {
	name string
	size int64
	open func() (io.Reader, error)
}

func openTar(src *source, options Options) (parser, error) {
	whole := io.NewSectionReader(src.data, 0, src.size)
	var members []member
	for archive := tar.NewReader(whole); ; {
		switch header, err := archive.Next(); {
		case err == io.EOF:
			return openMember(src, members, options)
		case err != nil:
			return nil, src.at().explain(err)
		case header.Typeflag == tar.TypeGNUSparse || header.PAXRecords["GNU.sparse.size"]+header.PAXRecords["GNU.sparse.realsize"] != "":
			return nil, src.at().errorf("the archive was made by tar --sparse: unpack it first")
		case header.Typeflag == tar.TypeReg:
			start, _ := whole.Seek(0, io.SeekCurrent) // which cannot fail
			open := func() (io.Reader, error) { return io.NewSectionReader(whole, start, header.Size), nil }
			members = append(members, member{printable(header.Name), header.Size, open})
		}
	}
}

func openZip(src *source, options Options) (parser, error) {
	at := src.at()
	archive, err := zip.NewReader(src.data, src.size)
	if err != nil {
		return nil, at.errorf("the zip archive is truncated or corrupt (%v)", err)
	}
	var members []member
	var total int64
	for _, file := range archive.File {
		size := int64(min(file.UncompressedSize64, math.MaxInt64)) // the zip reader holds a member to it
		total += size
		if err := src.admit(total); err != nil {
			return nil, at.explain(err)
		}
		switch {
		case file.Name == "[Content_Types].xml" || file.Name == "content.xml":
			return nil, at.errorf("the file is %s", workbookAdvice)
		case file.Flags&1 != 0:
			return nil, at.errorf("the zip archive is encrypted: unpack it first")
		case file.Mode().IsRegular():
			members = append(members, member{printable(file.Name), size, func() (io.Reader, error) { return file.Open() }})
		}
	}
	if !slices.ContainsFunc(members, func(m member) bool { return path.Ext(m.name) != ".npy" }) {
		return openNPZ(src, members, options)
	}
	return openMember(src, members, options)
}

func (m member) stem() string { return strings.TrimSuffix(path.Base(m.name), path.Ext(m.name)) }

const principalRank = 2

// rank puts first what the SuiteSparse collection calls NAME/NAME.mtx, or NAME/NAME_b.mtx for right-hand sides, and notes last.
func (m member) rank(role Role) int {
	principal, extension := path.Base(path.Dir(m.name)), strings.ToLower(path.Ext(m.name))
	if role == Vectors {
		principal += "_b"
	}
	switch stem := strings.ToLower(m.stem()); {
	case (extension == ".mtx" || extension == ".rb") && stem == strings.ToLower(principal):
		return principalRank
	case stem == "readme", stem == "license", stem == "licence", extension == ".md", extension == ".pdf", extension == ".png":
		return 0
	}
	return 1
}

// openMember reads the chosen member like a file of its own. The name MEMBER:NAME reaches into it.
func openMember(src *source, members []member, options Options) (parser, error) {
	at := src.at()
	if src.archived {
		return nil, at.errorf("this is an archive inside an archive: unpack it first")
	}
	// macOS adds hidden files beside each real one.
	members = slices.DeleteFunc(members, func(m member) bool { return strings.HasPrefix(path.Base(m.name), ".") })
	candidates := make([]candidate, len(members))
	var hasMatrix, hasVectors bool
	for k, m := range members {
		candidates[k] = candidate{path.Clean(m.name), []string{m.name, path.Base(m.name), m.stem()}, m.rank(options.Role)}
		hasMatrix, hasVectors = hasMatrix || m.rank(Square) == principalRank, hasVectors || m.rank(Vectors) == principalRank
	}
	if options.Role == Vectors && options.Name == "" && hasMatrix && !hasVectors {
		return nil, at.errorf("the archive holds a matrix and no right-hand sides")
	}
	asked, inner, _ := strings.Cut(options.Name, ":")
	k, err := choose(at, asked, candidates)
	if err != nil {
		return nil, err
	}
	src.name, src.data, src.size, src.archived = src.name+":"+candidates[k].name, nil, members[k].size, true
	if src.in, err = members[k].open(); err != nil {
		return nil, src.at().explain(err)
	}
	options.Name, src.asked = inner, inner
	return recognise(src, options)
}
