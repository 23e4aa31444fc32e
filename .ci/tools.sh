#!/usr/bin/env bash
# Helpers for the checks, which source this from the repository's root.

# Installs the Debian packages that are missing.
apt_install() {
    local missing=() package
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    [ ${#missing[@]} -eq 0 ] && return
    local as_root=()
    [ "$(id -u)" -eq 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get -o DPkg::Lock::Timeout=600 update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get -o DPkg::Lock::Timeout=600 install -qq -y --no-install-recommends "${missing[@]}"
}

# Activates the checks' virtual environment, and installs the PyPI packages into it.
pip_install() {
    local venv=${PERIX_VENV:-$PWD/target/venv}
    [ -x "$venv/bin/python" ] || python3 -m venv "$venv"
    # shellcheck source=/dev/null
    source "$venv/bin/activate"
    pip install --quiet --disable-pip-version-check "$@"
}

# Installs programs from conda-forge, and puts them first on the PATH.
conda_install() {
    local prefix=$PWD/target/conda/${1%%=*}
    [ -d "$prefix/bin" ] || micromamba create --quiet --yes --prefix "$prefix" --channel conda-forge "$@"
    export PATH=$prefix/bin:$PATH
}

# Builds the command, and names it in $PERIX. The whole workspace shares its build with the tests.
build_perix() {
    cargo build --locked
    export PERIX=$PWD/target/debug/perix
}
