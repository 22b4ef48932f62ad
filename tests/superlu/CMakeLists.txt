add_library(superlu_support STATIC ../host/harness.c problem.c)
target_include_directories(superlu_support PUBLIC ../host)
target_link_libraries(superlu_support PUBLIC pselinv::superlu ${CMAKE_DL_LIBS})
pselinv_enable_warnings(superlu_support)

pselinv_add_program(superlu_handover handover.c LINK superlu_support)
pselinv_add_test(superlu.handover COMMAND superlu_handover RANKS 1 4 6
  ENVIRONMENT OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1)

pselinv_add_program(superlu_errors errors.c header.cpp LINK superlu_support)
pselinv_add_test(superlu.errors COMMAND superlu_errors RANKS 3 ENVIRONMENT OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1)
