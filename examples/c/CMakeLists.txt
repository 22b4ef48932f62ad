pselinv_add_program(example_c_invert invert.c)
pselinv_add_program(example_c_shifts shifts.c)
pselinv_add_program(example_c_density density.c LINK PEXSI::PEXSI)

foreach(name invert shifts density)
  set_target_properties(example_c_${name} PROPERTIES OUTPUT_NAME ${name})
  pselinv_add_test(examples.c.${name} COMMAND example_c_${name} RANKS 1 3)
endforeach()
