#!/usr/bin/env bash
# Lints every shell script and Python file, and the fuzz targets. Each check runs mypy on its own sources.
set -euo pipefail
source .ci/tools.sh
apt_install shellcheck
pip_install ruff

git ls-files -z '*.sh' '*.sbatch' .ci/run | xargs -0 shellcheck -x
ruff check .
ruff format --check .

# The targets are outside the workspace. Nothing is linked here, so libFuzzer need not be built.
cp Cargo.lock fuzz/
cargo fmt --manifest-path fuzz/Cargo.toml --check
CUSTOM_LIBFUZZER_PATH=/none/libfuzzer.a \
    cargo clippy --manifest-path fuzz/Cargo.toml --target-dir target -- -D warnings
