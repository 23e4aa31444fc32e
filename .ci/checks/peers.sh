#!/usr/bin/env bash
# Keeps the benchmark working: checks its types, and runs it on one small case.
set -euo pipefail
source .ci/tools.sh
build_perix
pip_install kahip matplotlib mypy numpy scipy

mypy --strict --ignore-missing-imports --cache-dir target/mypy bench/peers
bench/run.sh --only '13x13' --skip-best | grep -F '| 13x13 / 13 |'
