package mpi

// SetPieceBytes makes later communicators split their messages at that length.
func SetPieceBytes(bytes int) { pieceBytes = bytes }
