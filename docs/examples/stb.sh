#!/bin/bash
# Prints the table of docs/llvm.md: etamu-llvm beside LLVM's SCCP, on two headers of libstb-dev.
# Usage: PATH=build:$PATH docs/examples/stb.sh [RUNS]
set -eu
export LC_ALL=C
runs=${1:-15}
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
ir=$work/stb.bc

# The least of the microseconds that a command prints in all its runs, as milliseconds.
best() {
    for ((i = 0; i < runs; i++)); do "$@"; done | sort -n | awk 'NR == 1 { printf "%.1f", $1 / 1000 }'
}

analyze() { etamu-llvm "$@" "$ir" || test $? = 1; }
sccp() { opt-14 -passes=mem2reg,sccp -disable-output "$@" "$ir"; }

whole() {
    local start=${EPOCHREALTIME/./}
    "$@" >/dev/null
    echo $((${EPOCHREALTIME/./} - start))
}
solving() { analyze --quiet --stats --format json | jq '.stats.solve_ns / 1000'; }
sccp_alone() { sccp -time-passes 2>&1 | awk '$NF == "SCCPPass" { sub(/\([^(]*$/, ""); print $NF * 1e6 }'; }

proved() {
    analyze --format json --domain "$2" | jq -r --arg kind "$1" \
        '[.checks[] | select(.kind == $kind)] | "\(map(select(.verdict == "proved")) | length) of \(length)"'
}

echo '| code | functions | instructions | divisions proved | with `auto` | asserts proved' \
    '| etamu-llvm | solving alone | with `auto` | `opt` | SCCP alone |'
echo '|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|'
for header in image truetype; do
    for level in 0 2; do
        # opt would skip the functions of -O0 if they were marked optnone.
        clang-14 -g -O$level -Xclang -disable-O0-optnone -c -emit-llvm -x c -o "$ir" \
            "-DSTB_${header^^}_IMPLEMENTATION" "/usr/include/stb/stb_$header.h"
        echo "| \`stb_$header.h\`, \`-O$level\` |" \
            "$(analyze --format json | jq -r '"\(.functions | length) | \(.summary.statements)"') |" \
            "$(proved division sign) | $(proved division auto) | $(proved assert sign) |" \
            "$(best whole analyze --quiet) | $(best solving) |" \
            "$(best whole analyze --quiet --domain auto) | $(best whole sccp) | $(best sccp_alone) |"
    done
done
