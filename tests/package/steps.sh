#!/usr/bin/env bash
# steps.sh SETTINGS STEP: one step of the package tests.
# shellcheck disable=SC2046,SC2154 # pkg-config's output is split on purpose; SETTINGS sets the variables.
# shellcheck source=tests/package/common.sh
source "$(dirname "$0")/common.sh"

# run COPIES PROGRAM: runs it on two ranks, and checks how many shared Go runtimes it loads.
run() {
  local loaded
  loaded=$(ldd "$2" | grep -cE 'lib(pselinv|pexsi)\.so' || true)
  [[ $loaded == "$1" ]] || fail "$2 loads $loaded copies of the library, not $1"
  "$mpiexec" -n 2 "$2"
}

# through_cmake FOLDER LANGUAGE PACKAGE VERSION
through_cmake() {
  "$cmake" -S "$scratch/$1" -B "$2-$3" -DCMAKE_PREFIX_PATH="$prefix" \
    -DLANGUAGE="$2" -DPACKAGE="$3" -DPACKAGE_VERSION="$4"
  "$cmake" --build "$2-$3"
  "$cmake" --install "$2-$3" --prefix "$PWD/installed"
  run 1 installed/bin/shared
  run 0 "$2-$3/static"
}

step_unpack() {
  unpack_tarball
  "$cpack" --config "$build_dir/CPackSourceConfig.cmake" -B "$scratch/source"
  cp -r "$source_dir"/tests/package/{c,fortran,superlu,fetch} "$scratch"
}

step_contents() {
  local file
  for file in include/{pselinv.h,c_pexsi_interface.h,pselinv.f90,f_ppexsi_interface.f90} \
    share/doc/pselinv/{LICENSE,NOTICES}; do
    [[ -s $prefix/$file ]] || fail "$file is missing"
  done
  readelf -d "$lib/libpselinv.so" | grep -F "soname: [$soname]"
  if readelf -d "$lib/libpselinv.so" | grep -i superlu; then fail "the library links SuperLU_DIST"; fi
  # gfortran names the source file in its run-time messages, whatever -ffile-prefix-map says.
  if grep -raoP "(\Q$source_dir\E|\Q$build_dir\E)/(?!fortran/\w+\.f90)[[:graph:]]*" "$prefix"; then
    fail "these files name the build's folders"
  fi

  PATH=/nonexistent "$prefix/bin/pselinv" --version | grep -F "$version"
  inverts_a_grid "$prefix/bin/pselinv" "$mpiexec" -n 2
}

# Prints the functions that preprocessed headers declare.
function_names() {
  grep -oE '\b(pselinv_|PPEXSI|ReadDist|ParaRead)\w* *\(' | grep -vw -e PPEXSIPlan -e pselinv_complex | tr -d ' (' | sort -u
}

# Both libraries define the functions of the headers, those that PEXSI's header leaves out, and nothing else.
step_symbols() {
  {
    printf '#include <%s>\n' pselinv.h c_pexsi_interface.h | "$mpicc" -I"$prefix/include" -E -P -x c - | function_names
    printf '%s\n' f2c_comm f_ppexsi_plan_initialize f_para_read_distsparsematrix \
      f_read_distsparsematrix_{head,formatted,formatted_head} PPEXSIRetrieve{Real,Complex}DMEDM
  } | sort -u >documented
  [[ $(grep -cv '^pselinv_' documented) == 47 ]] || fail "PEXSI has 47 symbols"
  nm -D --defined-only "$lib/libpselinv.so" | awk '{ print $3 }' | sort | diff documented -
  nm -g --defined-only "$lib/libpselinv.a" | awk 'NF == 3 { print $3 }' | sort | diff documented -
}

step_deb() {
  need dpkg-shlibdeps
  dpkg-deb --extract "$scratch"/unpack/pselinv_*.deb root
  diff <(cd "$prefix" && find . | sort) <(cd root/usr && find . | sort)
  dpkg-deb --field "$scratch"/unpack/pselinv_*.deb Depends | tee depends | grep libmetis
  if grep golang depends; then fail "the package depends on Go"; fi
  prefix=$PWD/root/usr through_cmake c C pselinv "$version"
}

step_c_cmake() {
  through_cmake c C PEXSI 2.0.0
  through_cmake c CXX pselinv "$version"
}

step_fortran_cmake() {
  export FFLAGS=$traps
  through_cmake fortran Fortran pselinv "$version"
  through_cmake fortran Fortran PEXSI 2.0
}

step_superlu() {
  "$cmake" -S "$scratch/superlu" -B build -DCMAKE_PREFIX_PATH="$prefix" \
    -DSUPERLU_DIST_LIBRARY="$superlu_library" -DSUPERLU_DIST_INCLUDE_DIR="$superlu_include"
  "$cmake" --build build
  run 1 build/host
}

step_c_flags() {
  need pkg-config
  "$mpicc" -c "$scratch/c/host.c" $(pkg-config --cflags pselinv)
  for package in pselinv pexsi; do
    "$mpicc" host.o $(pkg-config --libs $package) -o $package
    run 1 ./$package
    "$mpicc" host.o $(pkg-config --libs $package-static) -o $package-static
    run 0 ./$package-static
  done

  "$mpicc" host.o -Wl,--as-needed -L"$lib" -lpexsi -Wl,-rpath,"$lib" -o alone
  run 1 ./alone
  "$mpicc" host.o -Wl,--no-as-needed -L"$lib" -lpexsi -lpselinv -Wl,-rpath,"$lib" -o both
  run 1 ./both
  "$mpicc" host.o "$lib/libpexsi.a" -o archive
  run 0 ./archive

  # A program linked earlier, against another shared libpexsi, and now against libpselinv too.
  mkdir earlier
  "$mpicc" -shared -x c /dev/null -Wl,-soname,libpexsi.so -o earlier/libpexsi.so
  "$mpicc" host.o -Wl,--no-as-needed earlier/libpexsi.so "$lib/libpselinv.so" -o relinked
  rm -r earlier
  LD_LIBRARY_PATH=$lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH} run 1 ./relinked
}

needs_isolation() {
  [[ $linked =~ (metis|amd|blas|blis|mkl|scotch) ]] || return 0
  echo "Skipped: this build links $linked openly."
  exit 77
}

# Writes rival.c, which has every function of our dependencies that a host's copies could share, and own.c, which calls some.
write_rivals() {
  local files name
  mapfile -t files < <(tr ';' '\n' <<<"$dependencies" | grep -E '\.so$' | grep -v libmpi)
  {
    echo 'static int calls; int rival_calls(void) { return calls; } static int rival(void) { return ++calls; }'
    nm -D --defined-only "${files[@]}" | awk '$2 == "T" { print $3 }' | sort -u |
      grep -E '^(METIS_|libmetis__|gk_|c?amd_|colamd|_?SCOTCH|(cblas_|LAPACKE_)[dz]|[dz][a-z0-9]+_$|[dz]gemm_)' |
      sed 's/.*/int &(void) __attribute__((alias("rival")));/'
  } >rival.c
  {
    echo 'int call_own_libraries(void) { int made = 0;'
    for name in METIS_NodeND amd_order SCOTCH_graphInit dgemm_ cblas_dgemm LAPACKE_zheevd_work; do
      if grep -q " $name(" rival.c; then echo "{ int $name(void); $name(), made++; }"; fi
    done
    echo 'return made; }'
  } >own.c
}

step_rivals() {
  needs_isolation
  write_rivals
  "$mpicc" -fPIC -c rival.c own.c "$scratch/c/rivals.c" -I"$prefix/include"
  # As a library, they take the soname of our METIS, and are a dependency's dependency, which the loader reaches last.
  local name form program
  name=$(readelf -d "$metis" | grep -oP 'soname: \[\K[^]]+' || echo libmetis.so)
  "$CC" -shared rival.o -Wl,-soname,"$name" -o "$name"
  "$CC" -shared own.o "./$name" -Wl,-rpath,"$PWD" -o libown.so
  echo 'int rival_calls(void); int counted(void) { return rival_calls(); }' |
    "$CC" -shared -fPIC -x c - -x none "./$name" -Wl,-rpath,"$PWD" -o libcount.so
  "$mpicc" -c -Drival_calls=counted "$scratch/c/rivals.c" -I"$prefix/include" -o indirect.o

  for form in so a; do
    "$mpicc" rivals.o own.o "$lib/libpexsi.$form" rival.o -rdynamic -Wl,-rpath,"$lib" -o inside_$form
    "$mpicc" rivals.o own.o "$lib/libpexsi.$form" "./$name" -Wl,-rpath,"$lib:$PWD" -o after_$form
    "$mpicc" indirect.o "$lib/libpexsi.$form" -L. -lown -lcount -Wl,-rpath,"$lib:$PWD" -o below_$form
    for program in {inside,after,below}_$form; do
      PSELINV_KERNELS=blas "$mpiexec" -n 2 ./$program $([[ $ptscotch == OFF ]] || echo ptscotch)
    done
  done
}

# A library that has gone since the build gives an error that names it.
step_missing_library() {
  needs_isolation
  [[ $metis == *.so ]] || return 0
  LC_ALL=C sed 's/libmetis\.so/libmetiz.so/g' "$lib/$soname" >"$soname"
  "$mpicc" "$scratch/c/host.c" -I"$prefix/include" "./$soname" -Wl,-rpath,"$PWD" -o host
  if "$mpiexec" -n 2 ./host >log 2>&1; then fail "it ran without METIS"; fi
  grep 'failed: pselinv_once_real .*cannot load it: libmetiz' log
}

step_fortran_flags() {
  need pkg-config
  cp "$scratch"/fortran/*.f90 .
  "$mpifort" $traps -c problem.f90 pselinv_host.f90 PEXSI_host.f90 $(pkg-config --cflags pselinv-fortran)
  "$mpifort" pselinv_host.o problem.o $(pkg-config --libs pselinv-fortran) -o shared
  run 1 ./shared
  "$mpifort" pselinv_host.o problem.o $(pkg-config --libs pselinv-fortran-static) -o static
  run 0 ./static
  "$mpifort" PEXSI_host.o problem.o -L"$lib" -lpexsi -Wl,-rpath,"$lib" -o alone
  run 1 ./alone
  "$mpifort" PEXSI_host.o problem.o "$lib/libpexsi.a" -o archive
  run 0 ./archive

  # What the user of another compiler does.
  "$mpifort" $traps "$prefix/include/pselinv.f90" pselinv_host.f90 problem.o $(pkg-config --libs pselinv) -o from_source
  run 1 ./from_source
}

step_other_mpi() {
  local other=mpicc.openmpi
  [[ $mpi_family != "Open MPI" ]] || other=mpicc.mpich
  need $other
  if "$cmake" -S "$scratch/c" -B build -DCMAKE_PREFIX_PATH="$prefix" -DLANGUAGE=C -DPACKAGE=pselinv \
    -DMPI_C_COMPILER=$other >log 2>&1; then
    fail "a project on another MPI was accepted"
  fi
  tr -s ' \n' ' ' <log | grep -F "pselinv is built for $mpi_family"
}

unpack_source() {
  mkdir source
  tar -xzf "$scratch/source/pselinv-$version.tar.gz" -C source --strip-components=1
  [[ ! -e source/.git ]] || fail "the source archive holds .git"
}

step_fetch_content() {
  need git
  unpack_source
  git -C source init -q -b main
  git -C source add .
  git -C source -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false commit -q -m Import
  local fortran=OFF
  [[ $languages != *Fortran* ]] || fortran=ON
  FFLAGS=$traps "$cmake" -S "$scratch/fetch" -B build -DREPOSITORY="file://$PWD/source" -DLANGUAGES="$languages" \
    -DMPI_C_COMPILER="$mpicc" -DMPI_CXX_COMPILER="$mpicxx" -DMPI_Fortran_COMPILER="$mpifort" \
    -DPSELINV_FORTRAN=$fortran -DPSELINV_STATIC=OFF
  "$cmake" --build build
  for program in build/*_host; do
    run 1 "$program"
  done
}

slow() {
  [[ ${PSELINV_LARGE_TESTS-} != 1 ]] || return 0
  echo "Skipped: this slow step needs PSELINV_LARGE_TESTS=1."
  exit 77
}

# Builds the command by the flags in its sources. GOFLAGS is only there to reuse what Go has compiled.
step_go_build() {
  need pkg-config
  slow
  if ! pkg-config --exists mpi-c; then
    echo "Skipped: a build without CMake needs Debian's packages."
    exit 77
  fi
  GOFLAGS='-trimpath -buildvcs=false -buildmode=pie' "$go" build -C "$source_dir" -o "$PWD/pselinv" ./cmd/pselinv
  inverts_a_grid ./pselinv
}

# configure_plain FOLDER [OPTION...]: the C library and the command alone.
configure_plain() {
  "$cmake" -S "$source_dir" -B "$1" -DPSELINV_{FORTRAN,STATIC,SUPERLU,EXAMPLES,TESTS}=OFF "${@:2}" >log 2>&1
}

log_says() {
  tr -s ' \n' ' ' <log | grep -oE "$1"
}

# Too old a Go stops the configuration. Too old a PT-Scotch is left out, unless it was asked for.
step_old_tools() {
  printf '#!/bin/sh\necho go version go1.19.8 linux/amd64\n' >go
  chmod +x go
  mkdir scotch6
  echo 'int SCOTCH_dgraphInit();' >scotch6/ptscotch.h
  if configure_plain build -DMPI_C_COMPILER="$mpicc" -DGO_EXECUTABLE="$PWD/go" -DPTSCOTCH_INCLUDE_DIR="$PWD/scotch6"; then
    fail "Go 1.19 was accepted"
  fi
  log_says 'pselinv needs Go [0-9.]+ or later, .* go1\.19\.8'
  [[ $ptscotch == ON ]] || return 0
  log_says 'PT-Scotch cannot be used: .* older than version 7'
  configure_plain build -DGO_EXECUTABLE="$go"
  if configure_plain build -DPSELINV_PTSCOTCH=ON; then fail "Scotch 6 was accepted"; fi
}

# A compiler that brings MPI and the BLAS by itself, as Cray's do, so that CMake finds empty lists of libraries.
step_implicit_libraries() {
  printf '#!/bin/sh\nexec "%s" "$@" -Wl,%s\n' "$mpicc" "${blas//;/,}" >cc
  chmod +x cc
  CC=$PWD/cc configure_plain build -DPSELINV_STATIC=ON -DPSELINV_LAPACK=OFF || fail "$(cat log)"
  if grep -E 'libmpi|blas' build/generated/libpexsi.a; then fail "the libraries were not implicit"; fi
  [[ ${PSELINV_LARGE_TESTS-} == 1 ]] || return 0 # another compiler recompiles everything
  "$cmake" --build build
  "$cmake" --install build --prefix "$PWD/prefix"
  inverts_a_grid prefix/bin/pselinv "$mpiexec" -n 2
  CC=$PWD/cc prefix=$PWD/prefix through_cmake c C PEXSI 2.0.0
}

# Builds without git or the optional parts, on a BLAS in a folder of its own, and then changes the sources.
step_source_archive() {
  slow
  unpack_source
  mkdir blas
  IFS=';' read -ra libraries <<<"$blas"
  ln -s "${libraries[0]}" blas/libchosen.so
  libraries[0]=$PWD/blas/libchosen.so
  FC=/nonexistent CXX=/nonexistent "$cmake" -S source -B build -DMPI_C_COMPILER="$mpicc" \
    -DBLAS_LIBRARIES="$(IFS=';' && echo "${libraries[*]}")" -DPSELINV_{FORTRAN,STATIC,SUPERLU,EXAMPLES,TESTS}=OFF
  "$cmake" --build build
  "$cmake" --install build --prefix "$PWD/prefix"
  readelf -d prefix/lib/libpselinv.so | grep -F "$PWD/blas"
  [[ -z $(find prefix -name '*.a' -o -name '*.mod') ]] || fail "parts that were switched off are installed"
  "$mpicc" "$scratch/c/host.c" -Iprefix/include -Lprefix/lib -lpexsi -Wl,-rpath,"$PWD/prefix/lib" -o host
  run 1 ./host

  "$cmake" --build build >log
  if grep 'with Go' log; then fail "an unchanged tree was rebuilt"; fi
  for file in include/pselinv.h libpselinv/entry.c libpselinv/main.go; do
    cp source/$file original
    echo '#error this change must be noticed' >>source/$file
    if "$cmake" --build build >log 2>&1; then fail "a change to $file was not noticed"; fi
    grep -F "$(basename $file):" log
    cp original source/$file
    "$cmake" --build build --target pselinv_shared
  done
}

run_step
