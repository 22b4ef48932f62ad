# header/, under `go test`, compares the module with pselinv.h.
foreach(name inversion options errors solves products density)
  pselinv_add_program(fortran_${name} support.f90 ${name}.f90 TRAPS)
  pselinv_add_test(fortran.${name} COMMAND fortran_${name} RANKS 1 3)
endforeach()
