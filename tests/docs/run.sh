#!/usr/bin/env bash
# run.sh SAMPLE BIN MPIEXEC: runs a page's shell samples in an empty folder.
set -euo pipefail
sample=$1 PATH=$2:$PATH launcher=$(command -v "$3")

mpirun() { "$launcher" "$@"; }
mpiexec() { "$launcher" "$@"; }

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
set -x
# shellcheck source=/dev/null
source "$sample"
