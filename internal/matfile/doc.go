// Package matfile moves matrices between files and the ranks' rows.
//
// In goes a file in any format of docs/formats.md, recognised by its content. Open reads its Header, and Read gives each rank
// its block of rows, sorted and with duplicates summed. Save and SaveVectors go the other way, in the format that the
// name of the output asks for.
//
// Reading has three stages. A source undoes compression, and bounds what that expands to. The format's
// parser yields entries as they are stored. The dealer sends those to the owners of their rows, who assemble them.
//
// Only rank 0 touches a file. Entries travel in bounded rounds, so it holds no more of them than the others.
// What a file leaves open is never guessed: it is an error that names the command's flag.
//
// The text formats are those of Boisvert, Pozo and Remington, "The Matrix Market exchange formats: initial design" (1996),
// and of Duff, Grimes and Lewis, "The Rutherford-Boeing sparse matrix collection" (1997).
package matfile
