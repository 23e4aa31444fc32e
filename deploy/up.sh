#!/usr/bin/env bash
# Brings up a coordinator and WORKERS workers in containers. Run it again to resize, upgrade or
# change the keys. docs/deploy.md lists the settings.
set -euo pipefail

fail() {
    echo "error: $1" >&2
    exit 2
}

workers=${1:-2}
[[ $# -le 1 && $workers =~ ^[0-9]+$ ]] || fail "usage: deploy/up.sh [WORKERS]"
target=$(rustc -vV | sed -n 's/^host: //p')
[[ $target == *-linux-* ]] || fail "the image needs a Linux binary, so run this on Linux"
if docker compose version &>/dev/null; then
    compose=(docker compose)
elif command -v docker-compose >/dev/null; then
    compose=(docker-compose)
else
    fail "Docker Compose is not installed"
fi

[ -z "${PERIX_KEYS:-}" ] || PERIX_KEYS=$(realpath -m "$PERIX_KEYS")
cd "$(dirname "$0")"
export PERIX_KEYS=${PERIX_KEYS:-$PWD/keys}

# Without --target the flag would reach the procedural macros too, which cannot be static.
profile=${PERIX_PROFILE:-release}
RUSTFLAGS="${RUSTFLAGS:-} -C target-feature=+crt-static" cargo build --locked \
    --package perix-cli --bin perix --profile "$profile" --target "$target" --target-dir ../target
mkdir -p build/state
install -m 755 "../target/$target/${profile/#dev/debug}/perix" build/perix

[ -e "$PERIX_KEYS/coordinator.pem" ] || build/perix keys "$PERIX_KEYS" >/dev/null
# The containers' user must read these copies. On the host, their directory keeps others out.
install -d -m 700 "$PERIX_KEYS/containers"
install -m 444 "$PERIX_KEYS"/{coordinator,worker}.pem "$PERIX_KEYS/containers"
# Compose replaces a container only if its configuration has changed, which new keys alone do not.
PERIX_KEYS_SHA256=$(cat "$PERIX_KEYS"/containers/*.pem | sha256sum | cut -d ' ' -f 1)
export PERIX_KEYS_SHA256

"${compose[@]}" up --detach --build --scale worker="$workers"
address=$("${compose[@]}" port coordinator 7374 | head -n 1)
echo "The cluster is up. To use it:"
printf 'export PERIX_COORDINATOR=%q PERIX_KEY=%q\n' "${address/#0.0.0.0/127.0.0.1}" "$PERIX_KEYS/client.pem"
