#!/usr/bin/env bash
# Fuzzes the readers one target at a time, starting from the test fixtures. Needs Python, nightly
# Rust and cargo-fuzz. Usage: fuzz/run.sh [SECONDS [TARGET...]]
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=${1:-600}
targets=("${@:2}")
[ ${#targets[@]} -gt 0 ] || mapfile -t targets < <(cargo +nightly fuzz list)
# A few bytes may describe a huge grid, which is then refused.
export PERIX_MEMORY_MIB=256
# The versions that ship.
cp Cargo.lock fuzz/
python3 fuzz/seeds.py fuzz/corpus

for target in "${targets[@]}"; do
    cargo +nightly fuzz run --sanitizer none --debug-assertions --codegen-units 16 "$target" -- \
        -max_total_time="$seconds" -timeout=120 -rss_limit_mb=8192 -print_final_stats=1
done
