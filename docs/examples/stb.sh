#!/bin/bash
# Prints the table of docs/llvm.md: etamu-llvm beside clang's analyser, on seven headers of
# libstb-dev and on duktape-dev. Most of its minutes go to clang.
# Usage: PATH=$PWD/build:$PATH docs/examples/stb.sh [RUNS]
set -eu
export LC_ALL=C
runs=${1:-5}
clang=${CLANG:-clang-22}
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"

for name in image image_write image_resize rect_pack truetype ds vorbis; do
    echo "#define STB_${name^^}_IMPLEMENTATION"
    echo "#include <stb/stb_$name.h>"
done >stb.c
cp /usr/share/duktape/duk* .
sed -i 's/#undef DUK_USE_ASSERTIONS/#define DUK_USE_ASSERTIONS/' duk_config.h

analyze() { etamu-llvm --clang "$clang" --jobs 1 "${input[@]}" "$@" || test $? = 1; }
ask() { analyze --domain "$1" --stats --format json | jq -r "$2"; }

least() {
    for ((i = 0; i < runs; i++)); do "$@"; done | sort -n | head -1
}

# Processor time, the compiler's included.
seconds() {
    local TIMEFORMAT='%U %S'
    { time "$@" >/dev/null 2>&1; } 2>&1 | awk '{ printf "%.1f\n", $1 + $2 }'
}

COUNTS='def unproved(kind): [.checks[] | select(.kind == kind).verdict] |
            "\(map(select(. != "proved" and . != "unreachable")) | length) of \(length)";
        [unproved("division"), unproved("assert"), (.checks | map(select(.likely)) | length)] |
            join(" | ")'

# Takes a name, a file, and flags for etamu-llvm. Clang passes over headers unless it is told.
rows() {
    local input=("${@:2}") headers=() peer
    [ "$1" != stb ] || headers=(-Xclang -analyzer-opt-analyze-headers)
    peer=$(seconds "$clang" --analyze "${headers[@]}" -w "$2" -o /dev/null)
    for domain in sign auto; do
        echo "| $1 | \`$domain\` | $(ask $domain "$COUNTS") |" \
            "$(least ask $domain '.stats.solve_ns / 1e6 | round') ms |" \
            "$(least seconds analyze --domain $domain) s | $peer s |"
    done
}

echo '| code | domain | divisions that may fail | asserts that may fail | likely | solving' \
    '| `etamu-llvm` | `clang --analyze` |'
echo '|---|---|--:|--:|--:|--:|--:|--:|'
rows stb stb.c
rows Duktape duktape.c --assert-handler duk_default_fatal_handler
