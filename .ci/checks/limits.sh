#!/usr/bin/env bash
# Limits that the kernel enforces: searches with no more address space than they ask for, a cgroup's
# memory, and a full disk. The last two run in containers that borrow this machine's /usr.
set -euo pipefail
source .ci/tools.sh
source .ci/cluster-tools.sh

start_coordinator() {
    exec 3< <(RUST_LOG=off exec "$PERIX" coordinator --listen 127.0.0.1:0 "$@")
    coordinator=$!
    read -r _ _ PERIX_COORDINATOR <&3
    export PERIX_COORDINATOR
}

# fails_with TEXT ARGUMENTS...: perix exits with 1, and says so.
fails_with() {
    local said status=0
    said=$("$PERIX" "${@:2}" 2>&1) || status=$?
    [[ $status == 1 && $said == *"$1"* ]] || fail "${*:2}: exit code $status: $said"
    echo "ok: ${*:2}: $1"
}

state_of() {
    "$PERIX" jobs --json | jq --raw-output ".jobs[] | select(.job == $1).state"
}

in_a_cgroup() {
    fails_with "MiB are available" solve 400000000x1 --parts 7
    fails_with "MiB are available" solve 20000x20000 --parts 400000000
    fails_with "MiB are available" solve 2000x2000x2000 --parts 4097
    start_coordinator --state /small/state
    fails_with "the job needs about" submit 10000x10000 --parts 100000000 --effort fast --detach
    fails_with "the job needs about" submit 2000x2000x2000 --parts 4097 --detach
    "$PERIX" worker --threads 1 --idle-timeout 60 &
    "$PERIX" submit examples/ocean-1deg.npy --parts 8 --effort fast >/dev/null
}

# Takes whatever room is left, as another program would.
fill_the_disk() {
    cat /dev/zero >>/small/filler 2>/dev/null || true
    expect "the free space" 0 "$(stat --file-system --format %a /small)"
}

on_a_full_disk() {
    local job=(/inputs/mask.npy --weights /inputs/weights.npy --parts 20000 --effort fast) jobs=0
    start_coordinator --state /small/state
    while "$PERIX" submit "${job[@]}" --detach &>/dev/null; do jobs=$((jobs + 1)); done
    ((jobs >= 8)) || fail "only $jobs jobs fitted"
    fails_with "is full" submit "${job[@]}" --detach

    fill_the_disk
    "$PERIX" cancel 1
    expect "a job cancelled on a full disk" cancelled "$(state_of 1)"
    expect "its answer" true "$("$PERIX" result 1 --json | jq .balanced)"
    "$PERIX" delete 1
    (($(stat --file-system --format '%a * %S' /small) > 1000000)) || fail "no room came back"

    fill_the_disk
    "$PERIX" cancel 2
    kill -KILL "$coordinator"
    wait "$coordinator" || true
    start_coordinator --state /small/state
    eventually "the cancellation outlives the coordinator" prints cancelled state_of 2
    "$PERIX" cancel 3
    "$PERIX" cancel 4
    "$PERIX" delete 2 3

    rm /small/filler
    for ((id = 6; id <= jobs; id++)); do "$PERIX" cancel "$id" && "$PERIX" delete "$id"; done >/dev/null
    "$PERIX" worker --threads 1 --idle-timeout 60 &
    "$PERIX" result 5 --out /tmp/got.npy >/dev/null
    "$PERIX" solve "${job[@]}" --out /tmp/expected.npy >/dev/null
    same_labels "a job that went through all that" /tmp/expected.npy /tmp/got.npy
    "$PERIX" result 4 >/dev/null
}

if (($# > 0)); then
    "$1"
    exit
fi

apt_install jq
pip_install numpy
need_docker
build_perix
work=$(mktemp -d)
image=perix-limits-check-$$-$RANDOM
trap 'docker rmi "$image" >/dev/null; rm -rf "$work"' EXIT

python - "$work" <<'PYTHON'
import sys
import numpy as np

random = np.random.default_rng(1)
np.save(f"{sys.argv[1]}/mask.npy", np.ones((520, 520), bool))
np.save(f"{sys.argv[1]}/weights.npy", 1 + random.random((520, 520)))
np.save(f"{sys.argv[1]}/porous.npy", random.random((1200, 1200)) < 0.7)
np.save(f"{sys.argv[1]}/rock.npy", random.random((90, 90, 90)) < 0.6)
PYTHON

mkdir -p "$work/root/tmp"
ln -s usr/bin usr/lib usr/lib64 "$work/root"
tar --create --directory "$work/root" . | docker import - "$image" >/dev/null
for check in in_a_cgroup on_a_full_disk; do
    echo "-- $check"
    docker run --rm --network none --memory 400m --memory-swap 400m --tmpfs /small:size=24m \
        --volume /usr:/usr:ro --volume "$PWD:/repository:ro" --volume "$PERIX:/perix:ro" \
        --volume "$work:/inputs:ro" --workdir /repository --env PERIX=/perix --env RUST_LOG=off \
        "$image" bash .ci/checks/limits.sh "$check"
done

echo "-- the estimates are enough"
# capped MIB ARGUMENTS...
capped() {
    (ulimit -c 0 -v $(($1 << 10)) && exec "$PERIX" solve "${@:2}" --threads 1 >/dev/null) 2>&1
}
while read -ra job; do
    # Told that it has nothing, it says what it needs; under a low cap, what it has.
    [[ $(PERIX_MEMORY_MIB=0 capped 150 "${job[@]}" || true) =~ needs\ about\ ([0-9]+) ]] || fail "${job[*]}"
    needed=${BASH_REMATCH[1]}
    [[ $(capped 100 "${job[@]}" || true) =~ only\ ([0-9]+)\ MiB ]] || fail "${job[*]} ran in 100 MiB"
    cap=$((100 - BASH_REMATCH[1] + needed + 1))
    said=$(capped "$cap" "${job[@]}") || fail "${job[*]} in $cap MiB: $said"
    echo "ok: ${job[*]} in $cap MiB"
done <<JOBS
4000001x1 --parts 7
3x2000001 --parts 7 --effort fast
2000x2000 --parts 4000000
1501x1501 --parts 300000 --effort fast
$work/porous.npy --parts 3 --effort fast
$work/porous.npy --parts 3000 --effort fast
$work/rock.npy --3d --parts 40 --effort fast --objective halo --stencil box
JOBS
