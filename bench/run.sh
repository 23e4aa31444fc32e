#!/usr/bin/env bash
# Installs METIS, Scotch and KaHIP, runs them beside perix, and rewrites the figures in
# docs/benchmarks.md. Takes most of an hour; see --help for shorter runs.
set -euo pipefail
cd "$(dirname "$0")/.."
source .ci/tools.sh
apt_install metis scotch time
pip_install kahip nibabel numpy scipy
# Only its brain template is used.
pip_install --no-deps nilearn

if [ -z "${PERIX:-}" ]; then
    cargo build --locked --release -p perix-cli
    export PERIX=$PWD/target/release/perix
fi
PYTHONPATH=bench python -m peers "$@"
