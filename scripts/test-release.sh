#!/bin/sh
# Checks that the problem files that came with the last release still run. $1 is today's program.
set -eu
nurad=$(realpath "$1")
cd "$(dirname "$0")/.."

. scripts/release.sh

if ! unpack_release; then
    echo "SKIPPED: this copy lacks the release's commit, $release" >&2
    exit 0
fi

out=$(mktemp -d)
trap 'rm -r "$out"' EXIT
find "$released/problems" -name '*.toml' ! -name Cargo.toml | while read -r file; do
    if ! "$nurad" run "$file" --set time.max_steps=2 --no-plots --out "$out/run" --overwrite >"$out/log" 2>&1; then
        cat "$out/log" >&2
        exit 1
    fi
done
echo "The release's problem files run"
