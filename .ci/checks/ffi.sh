#!/usr/bin/env bash
# The header matches the library, and C and Fortran programs get the command's labels.
# With --write-header, it only refreshes the header.
set -euo pipefail
source .ci/tools.sh

cargo install --quiet --locked --debug --root target/tools --version 0.29.4 cbindgen
header=(target/tools/bin/cbindgen --quiet --config ffi/cbindgen.toml --output ffi/include/perix.h ffi/src/lib.rs)
if [ "${1:-}" = --write-header ]; then
    exec "${header[@]}"
fi
"${header[@]}" --verify

apt_install g++ gcc gfortran
pip_install numpy pytest
build_perix
pytest -q -p no:cacheprovider ffi/tests
