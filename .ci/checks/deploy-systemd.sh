#!/usr/bin/env bash
# The units pass `systemd-analyze verify`, and run under a real systemd: the first process of a
# container that has no network, and borrows this machine's /usr read-only.
set -euo pipefail
source .ci/tools.sh
source .ci/cluster-tools.sh
apt_install jq procps systemd
need_docker
build_perix

work=$(mktemp -d)
name=perix-systemd-check-$$-$RANDOM
clean_up() {
    local status=$?
    set +e
    ((status == 0)) || { docker logs "$name"; inside journalctl --no-pager --lines 40; }
    docker rm --force "$name"
    docker rmi "$name"
    rm -rf "$work"
} >&2
trap clean_up EXIT

inside() {
    docker exec --env PERIX_KEY=/keys/client.pem "$name" "$@"
}

# property ROLE NAME
property() {
    inside systemctl show --value --property "$2" "perix-$1"
}

workers_are() {
    inside perix workers --json | jq --exit-status ".workers | length == $1"
}

# The container has no unit but the journal's and empty targets, so that nothing else starts.
units=$work/root/etc/systemd/system
mkdir -p "$units" "$work"/root/{root,tmp,var/tmp,var/log,var/lib} "$work/bin"
ln -s usr/bin usr/sbin usr/lib usr/lib64 "$work/root"
echo root:x:0:0::/:/bin/sh >"$work/root/etc/passwd"
echo root:x:0: >"$work/root/etc/group"
systemd-id128 new >"$work/root/etc/machine-id"
cp /lib/systemd/system/systemd-journald.{service,socket} "$units"
for target in sysinit basic multi-user; do
    printf '[Unit]\nWants=systemd-journald.service\n' >"$units/$target.target"
done
tar --create --owner 0 --group 0 --directory "$work/root" . | docker import - "$name" >/dev/null
install "$PERIX" "$work/bin/perix"
docker run --detach --tty --name "$name" --network none --cgroupns private \
    --cap-add SYS_ADMIN --security-opt apparmor=unconfined --tmpfs /run \
    --volume /usr:/usr:ro --volume "$work/bin:/usr/local/bin:ro" --volume "$PWD:/repository:ro" \
    --workdir /repository --env container=docker --env SYSTEMD_UNIT_PATH=/etc/systemd/system "$name" \
    sh -e -c '
        mount --make-rshared /
        mount -t cgroup2 none /sys/fs/cgroup
        exec /lib/systemd/systemd --unit=multi-user.target' >/dev/null
eventually "systemd has started" inside systemctl is-active multi-user.target

complaints=$(inside systemd-analyze verify deploy/systemd/*.service 2>&1) || fail "verify: $complaints"
expect "what systemd-analyze verify says" "" "$complaints"

inside sh -e -c '
    perix keys /keys
    install -D -m 600 -t /etc/perix /keys/coordinator.pem /keys/worker.pem
    echo PERIX_COORDINATOR=127.0.0.1:7374 >/etc/perix/worker.env
    echo "PERIX_FLAGS=--threads 3 --name desk" >>/etc/perix/worker.env
    cp deploy/systemd/*.service /etc/systemd/system
    systemctl enable --now perix-coordinator perix-worker' >/dev/null
eventually "the worker has joined" workers_are 1
expect "its flags" desk:3 "$(inside perix workers --json | jq --raw-output '.workers[] | "\(.name):\(.threads)"')"
expect "its class and nice value" "B 19" "$(inside ps -o cls=,ni= "$(property worker MainPID)" | xargs)"
expect "its cgroup, beside the users'" /perix-worker.service "$(property worker ControlGroup)"
for role in coordinator worker; do
    (($(property $role UID) > 0)) || fail "the $role runs as root"
done

job=$(inside perix submit examples/ocean-1deg.npy --parts 64 --detach)
has_restarted() {
    (($(property "$1" NRestarts) == 1))
}
for role in worker coordinator; do
    inside systemctl kill --signal KILL "perix-$role"
    eventually "a killed $role is restarted" has_restarted $role
    eventually "the cluster is whole again" workers_are 1
done
inside timeout 600 perix result "$job" --out /tmp/got.npy >/dev/null
"$PERIX" solve examples/ocean-1deg.npy --parts 64 --out "$work/expected.npy" >/dev/null
same_labels "the job's labels are those of solve" "$work/expected.npy" <(inside cat /tmp/got.npy)

# recipe TEXT: runs the block of commands in the manual that holds the text.
recipe() {
    inside sh -e -c "$(awk -v RS='```(text)?' -v text="$1" 'index($0, text)' docs/deploy.md)"
    eventually "the coordinator is back" inside perix health
}
recipe "cp -a /var/lib/perix/."
inside perix delete "$job"
recipe "cp -r /root/perix-backup"
inside perix result "$job" --out /tmp/restored.npy >/dev/null
same_labels "a restored backup has the result" "$work/expected.npy" <(inside cat /tmp/restored.npy)
inside timeout 600 perix submit 20x30 --parts 7 --effort fast >/dev/null

inside sh -e -c '
    perix keys /foreign
    cp /foreign/worker.pem /etc/perix
    systemctl restart perix-worker' >/dev/null
eventually "a worker that is refused stays down" inside systemctl is-failed perix-worker
eventually "the journal says why" prints "another cluster" inside journalctl --no-pager

inside systemctl stop perix-coordinator
expect "how the coordinator stops" success "$(property coordinator Result)"
