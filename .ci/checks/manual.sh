#!/usr/bin/env bash
# The manual's commands run as printed, outside the checkout. Other checks run those that install.
set -euo pipefail
source .ci/tools.sh
apt_install metis
build_perix

root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
PATH=$(dirname "$PERIX"):$PATH

# Runs a page's shell blocks that hold the given text, in one shell, and ends what they left running.
run_page() {
    echo "$1"
    local folder=$work/${1##*/}
    mkdir "$folder"
    cp -r "$root/examples" "$folder"
    awk -v wanted="$2" '
        /^```sh$/ { block = ""; inside = 1; next }
        /^```$/ && inside { if (index(block, wanted)) printf "%s", block; inside = 0 }
        inside && !/^(cargo|pip) / { block = block $0 "\n" }' "$root/$1" >"$folder/page.sh"
    grep -q 'perix ' "$folder/page.sh"
    (
        cd "$folder"
        trap 'jobs -p | xargs -r kill; wait' EXIT
        # shellcheck source=/dev/null
        source page.sh >/dev/null
    )
}

for page in README.md docs/{guide,genetic,rectangles}.md; do
    run_page "$page" 'perix '
done
# Their other blocks are for the reader's own files and machines.
for page in docs/{models,cluster}.md; do
    run_page "$page" 'examples/'
done
