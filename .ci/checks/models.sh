#!/usr/bin/env bash
# The files that perix writes for ocean models, against MITgcm's own tool and a Fortran compiler.
set -euo pipefail
source .ci/tools.sh
apt_install gfortran
pip_install matplotlib MITgcmutils numpy pytest
build_perix

pytest -q -p no:cacheprovider models/tests/consumers
