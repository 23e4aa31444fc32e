#!/usr/bin/env bash
# Packs a release's programs, and what its command writes and answers.
# Usage, from the repository's root: tests/released/make.sh COMMIT PERIX ARCHIVE
set -euo pipefail
commit=$1 archive=$(realpath "$3") here=$PWD/tests/released
PERIX=$(realpath "$2")
export PERIX
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/source" "$work/made"

git archive "$commit" docs/libraries.md examples ffi/{fortran,include,tests} proto/perix.proto \
    python/tests | tar -x -C "$work/source"
git archive "$commit:formats/tests/reading/fixtures" {conventions,land,ocean}.nc depth-f4.npy \
    depth-german.csv levels.tif sea-nodata.{asc,prj} sea-rgb.png | tar -x -C "$work/made"

cd "$work/made"
python3 -B "$here/transcript.py"
rm -r a.* new.* state
tar -czf "$archive" --sort=name --owner=0 --group=0 -C "$work" made source
