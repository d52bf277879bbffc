#!/bin/bash
# Fuzzes the parsers that are named, or all, each for $FUZZ_SECONDS (600). It keeps what it learns in runs/fuzz, with
# any input that panics, takes over 20 s or needs over 2 GB. After a parser's name, a file is tried alone.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD
[ $# -gt 0 ] || set -- formulas links stars tables snapshots

# Rust's stable compiler has the coverage that libFuzzer needs. With a --target, build scripts go without it.
# Tracing comparisons too would halve the pace.
host=$(rustc -vV | sed -n 's/^host: //p')
flags="-Coverflow-checks -Cpasses=sancov-module"
for option in level=4 inline-8bit-counters pc-table; do
    flags+=" -Cllvm-args=-sanitizer-coverage-$option"
done
RUSTFLAGS=$flags scripts/cargo.sh --without-mpi build --package nurad-fuzz --features link --target "$host"
fuzzer=$(realpath "${CARGO_TARGET_DIR:-target}/$host/debug/nurad-fuzz")
limits=(-timeout=20 -rss_limit_mb=2000)

# Snapshots are flushed to the disk, so memory is the far faster place for them.
scratch=$(mktemp -d /dev/shm/nurad.XXXXXX 2>/dev/null || mktemp -d)
trap 'rm -rf "$scratch"' EXIT
if [ -f "${2:-}" ]; then
    input=$(realpath "$2")
    cd "$scratch"
    NURAD_FUZZ=$1 "$fuzzer" "${limits[@]}" "$input"
    exit
fi

cd "$scratch"
status=0
for parser; do
    kept=$root/runs/fuzz/$parser
    mkdir -p "$kept/corpus"
    [ "$parser" != links ] || cp "$root"/problems/*/*.toml "$root/tests/fixtures/format-1/link.txt" "$kept/corpus"
    NURAD_FUZZ=$parser "$fuzzer" "${limits[@]}" -max_total_time="${FUZZ_SECONDS:-600}" -artifact_prefix="$kept/" \
        -entropic_scale_per_exec_time=1 "$kept/corpus" "$root/tests/fuzz/seeds/$parser" 2>"$kept/log" || status=1
    echo "$parser: $(grep -aE -A1 '^Done|panicked|^SUMMARY|^artifact_prefix' "$kept/log" || tail -n 5 "$kept/log")"
done
exit $status
