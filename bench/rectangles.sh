#!/usr/bin/env bash
# Installs Zoltan and METIS, runs them beside perix, and rewrites the figures in docs/rectangles.md.
set -euo pipefail
cd "$(dirname "$0")/.."
source .ci/tools.sh
apt_install libopenmpi-dev libtrilinos-zoltan-dev metis time
pip_install numpy scipy

if [ -z "${PERIX:-}" ]; then
    cargo build --locked --release -p perix-cli
    export PERIX=$PWD/target/release/perix
fi
export ZOLTAN_RCB=$PWD/target/zoltan_rcb
mpicc -O2 -I/usr/include/trilinos bench/peers/zoltan_rcb.c -ltrilinos_zoltan -o "$ZOLTAN_RCB"
# One process needs no daemon, and no network.
export OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_btl=self
PYTHONPATH=bench python -m peers.rectangles "$@"
