#!/bin/sh
# Builds the last release's program, once, and prints its path.
set -eu
cd "$(dirname "$0")/.."
. scripts/release.sh

unpack_release
cd "$released"
CARGO_TARGET_DIR=target scripts/cargo.sh build --release --package nurad >&2
echo "$released/target/release/nurad"
