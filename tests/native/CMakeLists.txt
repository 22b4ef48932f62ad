find_package(Threads REQUIRED)
add_library(native_support STATIC ../host/harness.c ../host/small.c)
target_include_directories(native_support PUBLIC ../host)
target_link_libraries(native_support PUBLIC pselinv::pselinv)
pselinv_enable_warnings(native_support)

pselinv_add_program(native_density density.c LINK native_support)
pselinv_add_test(native.density COMMAND native_density RANKS 1 4)

foreach(name products options interrupt wide)
  pselinv_add_program(native_${name} ${name}.c LINK native_support Threads::Threads)
  pselinv_add_test(native.${name} COMMAND native_${name} RANKS 1 3)
endforeach()
