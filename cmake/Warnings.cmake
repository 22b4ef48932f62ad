# Turns warnings on for one of the project's own C, C++ or Fortran targets.
function(pselinv_enable_warnings target)
  set(flags -Wall -Wextra)
  if(PSELINV_WERROR)
    list(APPEND flags -Werror)
  endif()
  target_compile_options(${target} PRIVATE
    "$<$<COMPILE_LANG_AND_ID:C,GNU,Clang>:${flags};-Wpedantic>"
    "$<$<COMPILE_LANG_AND_ID:CXX,GNU,Clang>:${flags}>"
    "$<$<COMPILE_LANG_AND_ID:Fortran,GNU>:${flags};-Wno-compare-reals;-fimplicit-none>")
endfunction()
