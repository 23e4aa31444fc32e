#!/usr/bin/env bash
# deploy/perix.sbatch on a real Slurm of two nodes, as an ordinary user.
#
# Slurm runs in namespaces of its own, so it meets none of this machine's ports, files or daemons,
# and it ends with this script.
set -euo pipefail
source .ci/tools.sh
source .ci/cluster-tools.sh

if [ "${1:-}" != inside ]; then
    apt_install iproute2 jq munge procps slurm-wlm
    build_perix
    as_root=()
    [ "$(id -u)" -eq 0 ] || as_root=(sudo)
    exec "${as_root[@]}" unshare --net --mount --uts --pid --kill-child --mount-proc \
        env -i PATH=/usr/sbin:/usr/bin:/sbin:/bin bash "$0" inside "$PERIX"
fi

mount -t tmpfs -o mode=755 lab /run
lab=/run/lab
install -d "$lab"/{bin,state,spool-node1,spool-node2} /run/munge
install -d -o nobody "$lab"/{home,tmp}
install "$2" "$lab/bin/perix"
install -m 644 deploy/perix.sbatch examples/ocean-1deg.npy "$lab"
export SLURM_CONF=$lab/slurm.conf PATH=$lab/bin:$PATH TMPDIR=$lab/tmp
cd "$lab/home"
trap '(($? == 0)) || tail -n 20 ./*.out "$lab"/*.log >&2' EXIT

# This is node1, and node2 is at the other end of a cable.
hostname node1
printf '127.0.0.1 localhost\n10.0.0.1 node1\n10.0.0.2 node2\n' >"$lab/hosts"
mount --bind "$lab/hosts" /etc/hosts
ip netns add node2
ip link add cable type veth peer name cable netns node2
printf 'link set lo up\nlink set cable up\naddress add 10.0.0.%s/24 dev cable\n' 1 | ip -batch -
printf 'link set lo up\nlink set cable up\naddress add 10.0.0.%s/24 dev cable\n' 2 | ip -n node2 -batch -

cat >"$SLURM_CONF" <<END
ClusterName=check
SlurmctldHost=node1
StateSaveLocation=$lab/state
SlurmdSpoolDir=$lab/spool-%n
SlurmdPidFile=$lab/%n.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MailProg=/bin/true
MessageTimeout=60
BatchStartTimeout=120
NodeName=node[1-2] CPUs=4
PartitionName=lab Nodes=ALL Default=YES
END
mungekey --create --keyfile "$lab/munge.key"
munged --foreground --force --key-file "$lab/munge.key" --seed-file "$lab/munge.seed" &>"$lab/munged.log" &
eventually "munge answers" munge --no-input
slurmctld -D &>"$lab/slurmctld.log" &
slurmd -D &>"$lab/node1.log" &
# node2 has its own temporary directory, as real nodes do.
nsenter --net=/run/netns/node2 unshare --uts --mount \
    sh -c "hostname node2 && mount -t tmpfs tmp $TMPDIR && exec slurmd -D" &>"$lab/node2.log" &
node2=$!
eventually "both nodes are idle" prints "2 idle" sinfo --noheader --format '%D %T'

# start SBATCH_FLAGS... -- SOLVE_FLAGS...
start() {
    local flags=()
    while [ "$1" != -- ]; do flags+=("$1") && shift; done
    job=$(RUST_LOG=info setpriv --reuid nobody --regid nogroup --clear-groups \
        sbatch --parsable --nodes 2 "${flags[@]}" "$lab/perix.sbatch" "$lab/ocean-1deg.npy" "${@:2}")
}

has_left_the_queue() {
    local queue
    queue=$(squeue --noheader) && [ -z "$queue" ]
}

# ends_as STATE: and leaves no process, key or store on either node.
ends_as() {
    eventually "job $job has ended" has_left_the_queue
    expect "its state" "$1" "$(squeue --noheader --states all --jobs "$job" --format %T)"
    expect "processes left" "" "$(pgrep --list-full --euid nobody --runstates D,R,S,T)"
    expect "files left" "" "$(find "$TMPDIR" "/proc/$node2/root$TMPDIR" -mindepth 1)"
}

# ask COMMAND FILTER: asks the running job's coordinator.
ask() {
    perix "$1" --json --key "$TMPDIR"/*/client.pem \
        --coordinator "127.0.0.1:$(sed 's/.*://' "$TMPDIR"/*/address)" | jq --exit-status --raw-output "$2"
}

# start_endless SBATCH_FLAGS... -- SOLVE_FLAGS...
start_endless() {
    start "$@" --parts 64 --time-limit 3600
    eventually "both workers are at work" ask workers '[.workers[] | select(.tasks_done > 0)] | length == 2'
    eventually "there is an answer" ask jobs '.jobs[0].generation > 0'
    workers=$(ask workers '[.workers[] | "\(.name):\(.threads)"] | sort | join(" ")')
}

echo "-- a whole job"
start -- --parts 64 --out "whole job.npy"
ends_as COMPLETED
! prints "error" cat "slurm-$job.out" || fail "the job's output reports an error"
perix solve "$lab/ocean-1deg.npy" --parts 64 --out expected.npy >/dev/null
same_labels "its labels are those of solve" expected.npy "whole job.npy"

echo "-- the warning before the time limit"
start_endless --cpus-per-task 2 -- --out warned.npy
expect "a thread for each allocated CPU" "node1:2 node2:2" "$workers"
scancel --batch --signal USR1 "$job"
ends_as COMPLETED
perix check "$lab/ocean-1deg.npy" warned.npy >/dev/null

echo "-- cancelled"
start_endless --exclusive --
expect "a thread for each CPU of the node" "node1:4 node2:4" "$workers"
scancel "$job"
ends_as CANCELLED

echo "-- workers die"
start_endless -- --out orphaned.npy
mapfile -t victims < <(ps -u nobody -o pid=,args= | awk '$2 ~ /perix$/ && $3 == "worker" { print $1 }')
kill -KILL "${victims[0]}"
eventually "one is lost" prints "worker lost" cat "slurm-$job.out"
generation=$(ask jobs '.jobs[0].generation')
eventually "the other goes on" ask jobs ".jobs[0].generation > $generation + 1"
kill -KILL "${victims[1]}"
ends_as FAILED
perix check "$lab/ocean-1deg.npy" orphaned.npy >/dev/null

echo "-- bad input"
start -- --parts 0
ends_as FAILED
prints "error: " cat "slurm-$job.out" || fail "the job's output has no error message"
