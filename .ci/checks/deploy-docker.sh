#!/usr/bin/env bash
# deploy/up.sh brings up a cluster whose workers keep to their CPU limits, whose jobs survive
# network partitions, and whose results outlive its containers.
set -euo pipefail
source .ci/tools.sh
source .ci/cluster-tools.sh
apt_install curl jq
need_docker
docker compose version &>/dev/null || command -v docker-compose >/dev/null || apt_install docker-compose

work=$(mktemp -d)
project=perix-check-$$-$RANDOM
network=${project}_default
export COMPOSE_PROJECT_NAME=$project COMPOSE_HTTP_TIMEOUT=300
export PERIX_KEYS=$work/keys PERIX_PROFILE=dev PERIX_PUBLISH=127.0.0.1:0 PERIX_PUBLISH_HTTP=127.0.0.1:0
perix=$PWD/deploy/build/perix

compose() {
    local tool=(docker-compose)
    if docker compose version &>/dev/null; then tool=(docker compose); fi
    "${tool[@]}" --file deploy/docker-compose.yml "$@"
}

clean_up() {
    local status=$?
    set +e
    ((status == 0)) || compose logs --no-color --tail 30
    jobs -p | xargs -r kill
    docker ps --all --quiet --filter "label=extra=$project" | xargs -r docker rm --force --volumes
    compose down --volumes --rmi local
    rm -rf "$work"
} >&2
trap clean_up EXIT

up() {
    deploy/up.sh "$1" >"$work/up.log"
    eval "$(tail -n 1 "$work/up.log")"
    coordinator=$(compose ps -q coordinator)
    mapfile -t workers < <(compose ps -q worker)
}

# holds COMMAND FILTER: whether the filter is true of the command's JSON.
holds() {
    "$perix" "$1" --json | jq --exit-status "$2"
}

# run_extra NAME DOCKER_FLAGS... IMAGE ARGUMENTS...: one more container on the cluster's network.
run_extra() {
    docker run --detach --name "$project-$1" --label "extra=$project" --network "$network" \
        --env PERIX_COORDINATOR=coordinator:7374 "${@:2}" >/dev/null
}

# threads_are NAME COUNT
threads_are() {
    eventually "the worker $1 has joined" holds workers "any(.workers[]; .name == \"$1\")"
    expect "its threads" "$2" "$("$perix" workers --json | jq "first(.workers[] | select(.name == \"$1\")).threads")"
}

echo "-- one command"
up 2
image=$(docker inspect --format '{{.Image}}' "$coordinator")
expect "the coordinator's health" healthy "$(docker inspect --format '{{.State.Health.Status}}' "$coordinator")"
eventually "two workers have joined" holds workers '.workers | length == 2'
prints "serving https://" docker logs "$coordinator" || fail "the status page's address is not printed as HTTPS"
for container in "$coordinator" "${workers[@]}"; do
    expect "a container's user" 65532 "$(docker top "$container" -o pid,uid | awk 'NR == 2 { print $2 }')"
done
eventually "the metrics count them" prints "perix_workers 2" \
    curl --silent --noproxy '*' "http://$(compose port coordinator 7375)/metrics"
prints key env -u PERIX_KEY "$perix" jobs || fail "a client with no key was not refused"

echo "-- CPU limits"
(($(nproc) > 1)) || fail "a limit of one CPU shows nothing on a machine that has only one"
cpu=$(taskset --cpu-list --pid $$ | sed -E 's/.*: ([0-9]+).*/\1/')
key=(--volume "$PERIX_KEYS/containers/worker.pem:/worker.pem:ro" --env PERIX_KEY=/worker.pem)
run_extra free "${key[@]}" "$image" worker --name free
run_extra quota "${key[@]}" --cpus 1 "$image" worker --name quota
run_extra cpuset "${key[@]}" --cpuset-cpus "$cpu" "$image" worker --name cpuset
taskset --cpu-list "$cpu" "$perix" worker --name affinity --key "$PERIX_KEYS/worker.pem" 2>/dev/null &
threads_are free "$(docker info --format '{{.NCPU}}')"
threads_are quota 1
threads_are cpuset 1
threads_are affinity 1
kill $! && wait $!
docker stop "$project"-{free,quota,cpuset} >/dev/null
eventually "they have left" holds workers '.workers | length == 2'

echo "-- network partitions"
# The job is as many generations as take 5 s of CPU here. Its workers get a tenth of a CPU each
# until the faults are over, so it cannot end before them, however fast or busy this machine is.
job=(--parts 64)
"$perix" solve examples/ocean-1deg.npy "${job[@]}" --time-limit 3600 --json \
    --out "$work/expected.npy" >"$work/expected.json" &
# shellcheck disable=SC2016 # awk's fields
eventually "solve has run" awk -v tick="$(getconf CLK_TCK)" '{ exit $14 < 5 * tick }' "/proc/$!/stat"
kill $! && wait $!
job+=(--generations "$(jq .generations "$work/expected.json")")
docker update --cpus 0.1 "${workers[@]}" >/dev/null

install -d -m 777 "$work/client"
install -m 444 examples/ocean-1deg.npy "$PERIX_KEYS/client.pem" "$work/client"
run_extra submit --volume "$work/client:/client" --workdir /client "$image" \
    submit ocean-1deg.npy "${job[@]}" --key client.pem --out got.npy
eventually "the job is under way" holds jobs '.jobs[0].generation > 0'

docker network disconnect "$network" "${workers[0]}"
eventually "a worker that is cut off is given up" holds workers '.workers | length == 1'
generation=$("$perix" jobs --json | jq '.jobs[0].generation')
eventually "the job goes on without it" holds jobs ".jobs[0].generation > $generation"
docker network connect "$network" "${workers[0]}"
eventually "it comes back" holds workers '.workers | length == 2'

losses() {
    docker logs "$coordinator" 2>&1 | grep -c 'worker lost'
}
has_lost_both() {
    (($(losses) >= earlier_losses + 2))
}
earlier_losses=$(losses)
docker network disconnect "$network" "$coordinator"
eventually "submit has lost the coordinator" prints "lost the coordinator" docker logs "$project-submit"
eventually "the coordinator has lost both workers" has_lost_both
! prints "job ended" docker logs "$coordinator" || fail "the job ended before the network healed"
docker network connect --alias coordinator "$network" "$coordinator"
docker update --cpus 1 "${workers[@]}" >/dev/null

expect "the waiting submit's exit code" 0 "$(timeout 600 docker wait "$project-submit")"
same_labels "its labels are those of solve" "$work/expected.npy" "$work/client/got.npy"
expect "the restarts" "0 0 0" "$(docker inspect --format '{{.RestartCount}}' "$coordinator" "${workers[@]}" | xargs)"

echo "-- resizing, and the volume"
up 3
eventually "there are three workers" holds workers '.workers | length == 3'
compose down
up 1
"$perix" result 1 --out "$work/kept.npy" >/dev/null
same_labels "new containers have the result" "$work/expected.npy" "$work/kept.npy"

change_the_keys() {
    echo "-- new keys, with $(compose version | head -n 1)"
    rm -rf "$work/old-keys"
    mv "$PERIX_KEYS" "$work/old-keys"
    up 1
    prints "another cluster" "$perix" jobs --key "$work/old-keys/client.pem" || fail "an old key got in"
    eventually "the coordinator logs that" prints "peer refused" docker logs "$coordinator"
    eventually "a worker has the new key" holds workers '.workers | length == 1'
    "$perix" result 1 >/dev/null
}
change_the_keys

# Debian has Compose 1. Compose 2 decides in another way which containers to replace.
if [[ $(compose version --short) == 1.* ]]; then
    compose down
    conda_install docker-compose=2
    up 1
    change_the_keys
fi
