#!/usr/bin/env bash
# Keeps the benchmark working: checks its types, and runs it on two small cases.
set -euo pipefail
source .ci/tools.sh
build_perix
pip_install kahip mypy nibabel numpy scipy

mypy --strict --ignore-missing-imports --cache-dir target/mypy bench/peers
bench/run.sh --case 13x13 13 --section cuts --section halo --section nodes | grep -c '^| 13x13 / 13' | grep -x 3
bench/run.sh --case 6x6x6 8 --section volumes | grep -F '| 6x6x6 / 8 |'
