#!/usr/bin/env bash
# Models' files against MITgcm's own tool and a Fortran compiler; rectangles in PETSc and AMReX.
set -euo pipefail
source .ci/tools.sh
apt_install gfortran openmpi-bin python3-petsc4py-real
pip_install matplotlib MITgcmutils numpy pytest
build_perix

pytest -q -p no:cacheprovider models/tests/consumers

bench/rectangles.sh --only 'ocean-1deg / 16' | grep -F '| ocean-1deg / 16 |'

conda_install 'pyamrex=*=nompi*' numpy pytest
pytest -q -p no:cacheprovider models/tests/libraries
