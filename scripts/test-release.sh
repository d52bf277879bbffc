#!/bin/sh
# Checks that what was written against the last release still works: programs that use nurad-core or
# nurad-problems, and the problem files that came with it. $1 is today's program.
set -eu
nurad=$(realpath "$1")
cd "$(dirname "$0")/.."

. scripts/release.sh
checker_version=0.51.0
checker=$cache/cargo-semver-checks-$checker_version

if ! unpack_release; then
    echo "SKIPPED: this copy lacks the release's commit, $release" >&2
    exit 0
fi
if [ "$(cargo --version | cut -d. -f2)" -lt 93 ]; then
    echo "SKIPPED: cargo-semver-checks $checker_version needs Rust 1.93" >&2
    exit 0
fi
if [ ! -x "$checker/bin/cargo-semver-checks" ]; then
    echo "Building cargo-semver-checks $checker_version into $checker, once (some minutes)" >&2
    cargo install --quiet --locked cargo-semver-checks --version $checker_version --root "$checker" \
        --debug --config profile.dev.debug=false
fi

PATH=$checker/bin:$PATH cargo semver-checks --baseline-root "$released" --release-type minor \
    --package nurad-core --package nurad-problems

out=$(mktemp -d)
trap 'rm -r "$out"' EXIT
for file in "$released"/problems/*.toml; do
    [ "$(basename "$file")" != Cargo.toml ] || continue
    if ! "$nurad" run "$file" --set time.max_steps=2 --no-plots --out "$out/run" --overwrite >"$out/log" 2>&1; then
        cat "$out/log" >&2
        exit 1
    fi
done
echo "The release's problem files run"
