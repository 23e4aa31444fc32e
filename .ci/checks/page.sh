#!/usr/bin/env bash
# Headless Chromium uses the status page of a real cluster. Screenshots go to target/page.
set -euo pipefail
source .ci/tools.sh
apt_install chromium fonts-dejavu-core
pip_install playwright pytest
build_perix

pytest -q -p no:cacheprovider tests/page "$@"
