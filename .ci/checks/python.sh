#!/usr/bin/env bash
# The Python package, installed as users install it: from a wheel, and from a git URL.
set -euo pipefail
source .ci/tools.sh
pip_install maturin
build_perix

root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# Users get the release profile. Here, the tests' own build is shared to save time.
export CARGO_TARGET_DIR=$root/target

cargo metadata --locked --no-deps --format-version 1 | python -c '
import json, sys
workspace = json.load(sys.stdin)
left_out = set(workspace["workspace_members"]) - set(workspace["workspace_default_members"])
assert len(left_out) == 1, f"add all but python/ to default-members, or cargo test skips {left_out}"'

# Checks an environment with nothing but the package and numpy in it.
partitions_like_the_command() {
    "$1/bin/python" -c "import numpy, perix
numpy.save('python.npy', perix.partition(numpy.load('ocean-1deg.npy'), 16, effort='fast').labels)
assert (numpy.load('python.npy') == numpy.load('expected.npy')).all()"
    "$1/bin/perix" solve ocean-1deg.npy --parts 16 --effort fast --out installed.npy >/dev/null
    cmp installed.npy expected.npy
}

maturin build --quiet --profile dev --out "$work"
# The repository holds the working tree, so that what is not yet committed is tested too.
git init --quiet --bare "$work/repository"
snapshot=(git --git-dir "$work/repository" --work-tree . -c user.name=ci -c user.email=ci)
git ls-files -z --cached --others --exclude-standard | "${snapshot[@]}" update-index --add --remove -z --stdin
"${snapshot[@]}" commit --quiet --no-verify --no-gpg-sign --message snapshot

cp examples/ocean-1deg.npy "$work"
cd "$work"
"$PERIX" solve ocean-1deg.npy --parts 16 --effort fast --out expected.npy >/dev/null
install=(-m pip install --quiet --disable-pip-version-check)

python -m venv from-wheel
from-wheel/bin/python "${install[@]}" perix-*-abi3-*.whl
partitions_like_the_command from-wheel

from-wheel/bin/python "${install[@]}" mypy netCDF4 pytest xarray
from-wheel/bin/mypy --strict --cache-dir "$root/target/mypy" "$root/python/perix"
from-wheel/bin/python -m mypy.stubtest perix._native
timeout 1200 from-wheel/bin/pytest -q -p no:cacheprovider "$root/python/tests"

python -m venv from-git
MATURIN_PEP517_ARGS="--profile dev" from-git/bin/python "${install[@]}" --no-cache-dir "git+file://$work/repository"
partitions_like_the_command from-git
