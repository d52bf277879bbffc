#!/bin/sh
# Runs a cargo command with the features that this machine's libraries allow.
set -eu
# shellcheck source=scripts/libraries.sh
. "$(dirname "$0")/libraries.sh"

command=$1
shift
if select_mpi; then
    set -- --features nurad/mpi "$@"
elif ! hdf5_header >/dev/null; then
    cmake_will_do || PATH=$("$(dirname "$0")/python.sh" --folder)/bin:$PATH
    set -- --features nurad/bundled-hdf5 "$@"
fi
exec cargo "$command" "$@"
