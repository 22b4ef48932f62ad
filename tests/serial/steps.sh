#!/usr/bin/env bash
# steps.sh SETTINGS STEP: one step of the tests of the build without MPI.
# shellcheck disable=SC2046,SC2154 # pkg-config's output is split on purpose; SETTINGS sets the variables.
# shellcheck source=tests/package/common.sh
source "$(dirname "$0")/../package/common.sh"
user=$source_dir/tests/serial/user

run() {
  if ldd "$1" | grep -i 'libmpi'; then fail "$1 loads MPI"; fi
  "$@"
}

step_unpack() {
  unpack_tarball -G TGZ
}

step_contents() {
  if (cd "$prefix" && find . ! -type d | grep -vx ./bin/pselinv | grep -v pselinv_serial); then
    fail "these files could be taken for those of the MPI build"
  fi
  readelf -d "$lib/libpselinv_serial.so" | grep -F 'soname: [libpselinv_serial.so.0.2]'
  grep -oE '\bpselinv_\w*\(' "$prefix/include/pselinv_serial/pselinv.h" | tr -d '(' | sort -u >documented
  nm -D --defined-only "$lib/libpselinv_serial.so" | awk '{ print $3 }' | sort | diff documented -
  nm -g --defined-only "$lib/libpselinv_serial.a" | awk 'NF == 3 { print $3 }' | sort | diff documented -

  run "$prefix/bin/pselinv" --version | grep -F "$version"
  inverts_a_grid "$prefix/bin/pselinv_serial"
}

# Installing beside the MPI build leaves its command alone.
step_shared_prefix() {
  mkdir -p both/bin
  echo "the MPI build's" >both/bin/pselinv
  "$cmake" --install "$build_dir" --prefix "$PWD/both"
  grep -x "the MPI build's" both/bin/pselinv
  run both/bin/pselinv_serial --version
}

step_through_cmake() {
  FFLAGS=$traps "$cmake" -S "$user" -B build -DCMAKE_PREFIX_PATH="$prefix" -DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON
  "$cmake" --build build
  for program in build/{c,fortran}{,_static}; do
    run "$program"
  done
}

step_through_flags() {
  need pkg-config
  for form in "" -static; do
    "$CC" "$user/user.c" $(pkg-config --cflags --libs pselinv_serial$form) -o c
    run ./c
    "$FC" $traps "$user/user.f90" $(pkg-config --cflags --libs pselinv_serial-fortran$form) -o fortran
    run ./fortran
  done

  # The header needs no macro, and the user of another Fortran compiler builds the module from its source.
  "$CC" -c "$user/user.c" -I"$prefix/include/pselinv_serial"
  "$FC" "$prefix/include/pselinv_serial/pselinv.f90" "$user/user.f90" $(pkg-config --libs pselinv_serial) -o from_source
  run ./from_source
}

run_step
