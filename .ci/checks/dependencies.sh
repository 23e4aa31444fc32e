#!/usr/bin/env bash
# Dependencies have licences that deny.toml allows, come from crates.io, and are not yanked.
# With --online, it also fetches RustSec's advisories from GitHub, and checks those.
set -euo pipefail
source .ci/tools.sh
conda_install cargo-deny=0.19.0
cargo fetch --locked --quiet

if [ "${1:-}" = --online ]; then
    exec cargo-deny --locked check
fi

# cargo-deny looks for yanked crates only once it has a database of advisories, so it gets an empty one.
PERIX_ADVISORIES=$(mktemp -d)
trap 'rm -rf "$PERIX_ADVISORIES"' EXIT
export PERIX_ADVISORIES
empty=$PERIX_ADVISORIES/advisory-db-3157b0e258782691
mkdir -p "$empty/crates" "$empty/rust"
git init --quiet "$empty"
git -C "$empty" -c user.name=ci -c user.email=ci commit --quiet --allow-empty --no-gpg-sign --message empty
cargo-deny --locked check --disable-fetch
echo "The advisories themselves were not checked: that needs --online."
