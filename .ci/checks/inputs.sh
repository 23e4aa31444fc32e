#!/usr/bin/env bash
# The reading tests pass on fixtures written afresh, by today's numpy, netCDF4, rasterio, Zarr and Pillow.
set -euo pipefail
source .ci/tools.sh
pip_install mypy netCDF4 numpy pandas pillow rasterio xarray zarr

script=formats/tests/reading/make_fixtures.py
mypy --strict --ignore-missing-imports --cache-dir target/mypy "$script"
fresh=$(mktemp -d)
trap 'rm -rf "$fresh"' EXIT
python "$script" "$fresh"
PERIX_FIXTURES=$fresh cargo test --locked --workspace --test reading
