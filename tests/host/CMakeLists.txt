find_package(Threads REQUIRED)
add_library(host_support STATIC harness.c small.c cube.c)
target_link_libraries(host_support PUBLIC pselinv::pselinv Threads::Threads ${CMAKE_DL_LIBS})
pselinv_enable_warnings(host_support)

pselinv_add_program(host_answers answers.c LINK host_support)
pselinv_add_test(host.answers COMMAND host_answers RANKS 1 4)
pselinv_add_test(host.answers.synchronous COMMAND host_answers RANKS 9 ENVIRONMENT PSELINV_SYNCHRONOUS_SENDS=1)

pselinv_add_program(host_errors errors.c LINK host_support)
pselinv_add_test(host.errors COMMAND host_errors RANKS 1 3)

pselinv_add_program(host_solves solves.c LINK host_support)
pselinv_add_test(host.solves COMMAND host_solves RANKS 3)

pselinv_add_program(host_communicators communicators.c spy.c LINK host_support)
pselinv_add_test(host.communicators COMMAND host_communicators RANKS 1 4)
# Go collects all the time and overwrites what it frees, so a buffer that MPI still holds would be spoilt.
pselinv_add_test(host.collector COMMAND host_communicators RANKS 2 ENVIRONMENT GOGC=5 GODEBUG=clobberfree=1)

pselinv_add_program(host_sessions sessions.c LINK host_support)
pselinv_add_test(host.sessions COMMAND host_sessions RANKS 1 3)

# This compiles only if the binding keeps to what MPI 5's standard ABI has.
file(GLOB binding CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/internal/sys/mpi/*.c")
add_library(host_standard_abi OBJECT ${binding} "${PROJECT_SOURCE_DIR}/libpselinv/pexsi_comm.c")
target_compile_options(host_standard_abi PRIVATE -include "${CMAKE_CURRENT_SOURCE_DIR}/standard_abi.h")
target_link_libraries(host_standard_abi PRIVATE pselinv::pselinv)

if(TARGET pselinv_opener)
  include(Isolation.cmake)
endif()

pselinv_add_program(host_sizes sizes.c spy.c LINK host_support)
pselinv_add_test(host.sizes COMMAND host_sizes RANKS 2 ENVIRONMENT PSELINV_MAX_MESSAGE_BYTES=4099)
pselinv_add_test(host.sizes.large COMMAND host_sizes large RANKS 1 TIMEOUT 900)

pselinv_add_program(host_pinned pinned.c LINK host_support)
# UCX would put its own hooks in front of the test's.
pselinv_add_test(host.pinned COMMAND host_pinned RANKS 3 ENVIRONMENT UCX_MEM_EVENTS=no UCX_MEM_MMAP_HOOK_MODE=none)

pselinv_add_program(host_failures failures.c LINK host_support)
pselinv_add_test(host.failures COMMAND host_failures RANKS 3)
pselinv_add_test(host.failures.refused COMMAND host_failures refused RANKS 2)
set_tests_properties(host.failures.refused.np2 PROPERTIES PASS_REGULAR_EXPRESSION "the host's handler got the error")
# It waits 20 seconds for the other ranks.
if("$ENV{PSELINV_LARGE_TESTS}")
  pselinv_add_test(host.failures.lost COMMAND host_failures lost RANKS 2)
  set_tests_properties(host.failures.lost.np2 PROPERTIES PASS_REGULAR_EXPRESSION "the host's handler got the error")
endif()

pselinv_add_program(host_waiting waiting.c LINK host_support)
pselinv_add_test(host.waiting COMMAND host_waiting RANKS 4)

pselinv_add_program(host_cycles cycles.c spy.c LINK host_support)
pselinv_add_test(host.cycles COMMAND host_cycles RANKS 2)

pselinv_add_program(host_memory memory.c LINK host_support)
pselinv_add_test(host.memory COMMAND host_memory RANKS 2)
pselinv_add_test(host.memory.data COMMAND host_memory data RANKS 1)
pselinv_add_test(host.memory.ladder COMMAND host_memory ladder RANKS 2)

pselinv_add_program(host_repeatable repeatable.c LINK host_support)
pselinv_add_test(host.repeatable.record COMMAND host_repeatable record RANKS 1 4)
pselinv_add_test(host.repeatable COMMAND host_repeatable RANKS 1 4)
foreach(ranks 1 4)
  set_tests_properties(host.repeatable.record.np${ranks} PROPERTIES FIXTURES_SETUP host_record_${ranks})
  set_tests_properties(host.repeatable.np${ranks} PROPERTIES FIXTURES_REQUIRED host_record_${ranks})
endforeach()

pselinv_add_program(host_concurrent concurrent.c LINK host_support)
pselinv_add_test(host.concurrent COMMAND host_concurrent RANKS 2)

pselinv_add_program(host_arithmetic arithmetic.c LINK host_support)
pselinv_add_test(host.arithmetic COMMAND host_arithmetic RANKS 1 2)

pselinv_add_program(host_signals signals.c LINK host_support)
pselinv_add_test(host.signals COMMAND host_signals RANKS 1 ENVIRONMENT OPENBLAS_NUM_THREADS=1)

pselinv_add_program(host_threads threads.c LINK host_support -Wl,--no-as-needed ${pselinv_blas_libraries})
pselinv_add_test(host.threads COMMAND host_threads RANKS 1 2 ENVIRONMENT OMP_NUM_THREADS=2)

find_package(OpenMP QUIET COMPONENTS C)
if(OpenMP_C_FOUND)
  pselinv_add_program(host_openmp openmp.c LINK host_support OpenMP::OpenMP_C)
  pselinv_add_test(host.openmp COMMAND host_openmp RANKS 1 ENVIRONMENT OMP_NUM_THREADS=2 OMP_PROC_BIND=close OMP_PLACES=threads)
endif()

pselinv_add_program(host_process process.c LINK host_support)
pselinv_add_test(host.process COMMAND host_process RANKS 1 ENVIRONMENT OPENBLAS_NUM_THREADS=1)
if(PSELINV_STATIC)
  pselinv_add_program(host_process_static process.c harness.c cube.c LINK pselinv::pselinv_static)
  pselinv_add_test(host.process.static COMMAND host_process_static RANKS 1 ENVIRONMENT OPENBLAS_NUM_THREADS=1)
endif()

pselinv_add_program(host_loaded loaded.c LINK MPI::MPI_C ${CMAKE_DL_LIBS})
target_include_directories(host_loaded PRIVATE "${PROJECT_SOURCE_DIR}/include")
add_dependencies(host_loaded pselinv_shared)
pselinv_add_test(host.loaded COMMAND host_loaded $<TARGET_FILE:pselinv::pselinv> RANKS 1)

pselinv_add_program(host_header header.cpp header.c)
set_target_properties(host_header PROPERTIES C_EXTENSIONS OFF CXX_STANDARD 11 CXX_EXTENSIONS OFF)
pselinv_add_test(host.header COMMAND host_header RANKS 1)

if(PSELINV_FORTRAN)
  pselinv_add_program(host_gfortran gfortran.f90 LINK pselinv::pselinv MPI::MPI_Fortran TRAPS)
  pselinv_add_test(host.gfortran COMMAND host_gfortran RANKS 1)
endif()
