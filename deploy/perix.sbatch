#!/usr/bin/env bash
# Runs one job on a cluster of its own: a coordinator on the first node, and a worker on each.
# The arguments are those of `perix solve`:
#
#   sbatch --nodes=8 --exclusive deploy/perix.sbatch ocean.nc --parts 1024 --out parts.nc
#
# Every node needs perix at the same path: on PATH, or named in $PERIX.
#
#SBATCH --job-name=perix
#SBATCH --ntasks-per-node=1
#SBATCH --no-kill
#SBATCH --signal=B:USR1@60
set -euo pipefail

fail() {
    echo "error: $1" >&2
    exit 1
}

is_running() {
    kill -0 "$1" 2>/dev/null
}

clean_up() {
    trap '' TERM INT
    set +e
    if is_running "$workers"; then
        # This reaches only the workers. Slurm would report TERM, or a signal to srun, as an error.
        scancel --quiet --signal=INT "$SLURM_JOB_ID"
        for _ in {1..30}; do is_running "$workers" && sleep 0.1; done
    fi
    # shellcheck disable=SC2046 # one word for each process
    kill $(jobs -p) 2>/dev/null
    rm -rf "$scratch"
    wait
    # A coordinator that was only starting may have made it again.
    rm -rf "$scratch"
}

[ -n "${SLURM_JOB_ID:-}" ] || fail "submit this script with sbatch"
perix=$(command -v "${PERIX:-perix}") || fail "cannot find ${PERIX:-perix}; put perix on PATH, or name it in \$PERIX"
export RUST_LOG=${RUST_LOG:-warn}

workers='' scratch='' time_is_up=false
trap clean_up EXIT
trap 'exit 143' TERM INT
trap 'time_is_up=true' USR1
scratch=$(mktemp -d -t perix.XXXXXXXX)

"$perix" keys "$scratch" >/dev/null
touch "$scratch/address"
"$perix" coordinator --state "$scratch/state" --listen 0.0.0.0:0 --key "$scratch/coordinator.pem" \
    >"$scratch/address" &
coordinator=$!
until read -r listening <"$scratch/address"; do
    is_running "$coordinator" || fail "the coordinator did not start"
    sleep 0.1
done
host=$(sinfo --noheader --Node --nodes="$SLURMD_NODENAME" --format=%o | sed -n 1p)
export PERIX_COORDINATOR=${host:-$SLURMD_NODENAME}:${listening##*:}

# The key travels on standard input, so it never reaches a shared or another node's disk.
# shellcheck disable=SC2016 # each node expands these
srun --nodes="$SLURM_JOB_NUM_NODES" --ntasks="$SLURM_JOB_NUM_NODES" --ntasks-per-node=1 \
    --export=ALL --mpi=none --cpu-bind=none --no-kill --kill-on-bad-exit=0 --wait=0 \
    bash -c 'key=$(cat) && exec "$0" worker --threads "$SLURM_CPUS_ON_NODE" --key <(echo "$key")' \
    "$perix" <"$scratch/worker.pem" &
workers=$!

"$perix" submit --key "$scratch/client.pem" "$@" &
submit=$!
while is_running "$submit" && is_running "$workers" && ! $time_is_up; do
    is_running "$coordinator" || fail "the coordinator has stopped"
    sleep 0.2
done
# If it is still waiting, it now cancels the search and writes its best answer so far.
trap '' USR1
kill "$submit" 2>/dev/null || true
wait "$submit"
is_running "$workers" || fail "every worker has stopped"
