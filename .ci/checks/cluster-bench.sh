#!/usr/bin/env bash
# The cluster benchmark still runs. Its figures mean nothing in this profile, and are not judged.
set -euo pipefail
env -u PERIX cargo bench --locked --profile dev --bench cluster -- --quick --workers 2
