#!/usr/bin/env bash
# Other people's programs read what perix writes, and the MPI example gives the serial answer.
set -euo pipefail
source .ci/tools.sh
apt_install librsvg2-bin metis openfoam openmpi-bin python3-petsc4py-real
pip_install flopy mpi4py mypy netCDF4 nibabel numpy pillow pyproj pytest rasterio rioxarray scipy \
    SimpleITK tifffile vtk xarray
build_perix

mypy --strict --cache-dir target/mypy examples/heat_mpi.py
pytest -q -p no:cacheprovider formats/tests/consumers
