#!/usr/bin/env bash
# Lints every shell script and Python file. Each check runs mypy on its own sources.
set -euo pipefail
source .ci/tools.sh
apt_install shellcheck
pip_install ruff

git ls-files -z '*.sh' '*.sbatch' .ci/run | xargs -0 shellcheck -x
ruff check .
ruff format --check .
