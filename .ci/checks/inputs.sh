#!/usr/bin/env bash
# perix reads files written afresh by today's numpy, netCDF4, rasterio, ITK, nibabel and others.
set -euo pipefail
source .ci/tools.sh
pip_install flopy mypy netCDF4 nibabel numpy pandas pillow pynrrd pytest rasterio SimpleITK tifffile \
    xarray zarr
build_perix

script=formats/tests/reading/make_fixtures.py
mypy --strict --ignore-missing-imports --cache-dir target/mypy "$script" fuzz/seeds.py
fresh=$(mktemp -d)
trap 'rm -rf "$fresh"' EXIT
python "$script" "$fresh"
PERIX_FIXTURES=$fresh cargo test --locked --workspace --test reading
pytest -q -p no:cacheprovider formats/tests/producers
