#!/usr/bin/env bash
# Fuzzes the readers one at a time, starting from the test fixtures. Needs nightly Rust and
# cargo-fuzz. Usage: fuzz/run.sh [SECONDS [TARGET...]]
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=${1:-120}
targets=("${@:2}")
[ ${#targets[@]} -gt 0 ] || targets=(npy pnm esri matrix tiff)
fixtures=formats/tests/reading/fixtures

for target in "${targets[@]}"; do
    corpus=fuzz/corpus/$target
    mkdir -p "$corpus"
    case $target in
    npy) cp "$fixtures"/*.npy "$corpus" ;;
    tiff) cp "$fixtures"/*.tif "$corpus" ;;
    pnm)
        cp "$fixtures"/*.p[bg]m "$corpus"
        printf 'P1\n# bay\n3 2\n1 0 1\n0 1 1\n' >"$corpus/plain"
        ;;
    esri)
        cp "$fixtures"/*.asc "$corpus"
        printf 'ncols 3\nnrows 2\nxllcenter 0\nyllcenter 0\ncellsize 1\n1 0 1\n0 1 1\n' >"$corpus/small"
        ;;
    matrix)
        for file in "$fixtures"/*.{csv,tsv,txt,dat}; do
            head -n 4 "$file" >"$corpus/${file##*/}"
        done
        printf 'Bay\n,0,1,2\n0,1.0D+00,"1,234",\n,,,\n1,T,#N/A,1 # south\n' >"$corpus/small"
        ;;
    esac
    cargo +nightly fuzz run --sanitizer none --debug-assertions --codegen-units 16 "$target" -- \
        -max_total_time="$seconds" -timeout=30 -print_final_stats=1
done
