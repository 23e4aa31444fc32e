#!/usr/bin/env bash
# Helpers for the checks of deploy/, which source this from the repository's root.

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# expect WHAT EXPECTED FOUND
expect() {
    [ "$2" = "$3" ] || fail "$1: expected '$2', found '$3'"
    echo "ok: $1"
}

# eventually WHAT COMMAND...: waits until the command succeeds.
eventually() {
    local what=$1 deadline=$((SECONDS + 300))
    shift
    until "$@" >/dev/null 2>&1; do
        ((SECONDS < deadline)) || { "$@" || fail "$what: still not so after 5 minutes"; }
        sleep 0.3
    done
    echo "ok: $what"
}

# prints TEXT COMMAND...: whether a line of the command's output or log holds the text.
prints() {
    local text=$1
    shift
    [[ $("$@" 2>&1) == *"$text"* ]]
}

# same_labels WHAT FILE FILE
same_labels() {
    cmp "$2" "$3" || fail "$1"
    echo "ok: $1"
}

need_docker() {
    docker info >/dev/null || fail "this check needs a running Docker daemon"
}
