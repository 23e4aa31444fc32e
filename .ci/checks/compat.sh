#!/usr/bin/env bash
# What was written against release 0.1.0, and what it stored, works with today's build.
set -euo pipefail
source .ci/tools.sh
apt_install g++ gcc gfortran openmpi-bin
pip_install grpcio-health-checking grpcio-reflection grpcio-tools maturin mpi4py mypy netCDF4 \
    numpy pytest xarray
build_perix

cargo test --locked --test released
cargo test --locked --test cluster -- store::a_store_of_format_1 store::after_an_upgrade \
    store::the_jobs_of_a_killed_coordinator | grep -F 'ok. 3 passed'

RELEASED=$(mktemp -d)
trap 'rm -rf "$RELEASED"' EXIT
export RELEASED PYTHONDONTWRITEBYTECODE=1
tar -xzf tests/released/0.1.0.tar.gz -C "$RELEASED"
old=$RELEASED/source
pytest=(timeout 1200 pytest -q -p no:cacheprovider)

mypy --strict --cache-dir target/mypy tests/released/transcript.py
"${pytest[@]}" tests/released

# The rest are the release's own tests, with its header, module, examples and .proto.
# One needs a number that names no periodic axes, and 4 has since become z.
sed -i 's/REFUSED_WITH(periodic, 4,/REFUSED_WITH(periodic, -1,/' "$old/ffi/tests/interface.c"
"${pytest[@]}" "$old/ffi/tests"

stubs=$old/examples/grpc_client
python -m grpc_tools.protoc -I "$old/proto" perix.proto --python_out="$stubs" --grpc_python_out="$stubs"
# The service may have gained calls.
sed -i -E 's/list\((served[._a-z]+)\) == list/set(\1) >= set/' "$stubs/test_client.py"
"${pytest[@]}" "$stubs"

maturin build --quiet --profile dev --out "$RELEASED"
pip install --quiet --disable-pip-version-check --no-deps --target "$RELEASED/site" "$RELEASED"/*.whl
# More figures now differ from run to run, as today's fixtures know. The two tests left out pin
# the wording of errors, and that the command has no further flags.
cp python/tests/conftest.py "$old/python/tests"
sed -i 's/"evaluations": 0, "seconds": 0/&, "work_seconds": 0, "span_seconds": 0/' "$old/python/tests/test_partition.py"
PYTHONPATH=$RELEASED/site "${pytest[@]}" "$old"/python/tests/test_{arrays,docs,partition}.py \
    -k 'not test_bad_input_is_refused_by_name and not test_every_flag_has_a_keyword'
