package main

import (
	"log"
	"os"
)

func main() {
	for name, text := range files() {
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			log.Fatal(err)
		}
	}
}

// files returns the text of every generated file by name.
func files() map[string]string {
	var o output
	o.declarations.WriteString(notice + "package simd\n\nimport \"unsafe\"\n")
	o.code.WriteString(notice + "#include \"textflag.h\"\n#include \"go_asm.h\"\n")
	o.tables()
	for _, set := range []isa{avx2, avx512} {
		multiplier{&o, set, realForm}.write()
		multiplier{&o, set, complexForm}.write()
		multiplier{&o, set, wideRealForm}.write()
		multiplier{&o, set, wideComplexForm}.write()
		multiplier{&o, set, realForm}.writePack()
		for _, way := range []string{"gather", "scatter", "add"} {
			o.move(set, way)
		}
	}
	multiplier{&o, avx512, complex3Form}.write()
	multiplier{&o, avx512, complex3Form}.writePack()
	o.separate()
	stripWriter{&o}.write()
	o.largest()
	o.reflect()
	o.prefetch()
	o.exchange()
	eliminator{&o, realForm}.write()
	eliminator{&o, complexForm}.write()
	o.transpose("Real", 8, o.transposeReals)
	o.transpose("Complex", 16, o.transposeComplexes)
	return map[string]string{"kernels_amd64.go": o.declarations.String(), "kernels_amd64.s": o.code.String()}
}
