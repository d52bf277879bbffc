#!/bin/sh
# Runs a cargo command in the release profile, with the features that this machine's libraries allow.
set -eu
# shellcheck source=scripts/libraries.sh
. "$(dirname "$0")/libraries.sh"

command=$1
shift
if select_mpi; then
    set -- --features nurad/mpi "$@"
elif ! hdf5_header >/dev/null; then
    has cmake || PATH=$PATH:$("$(dirname "$0")/python.sh" --folder)/bin
    set -- --features nurad/bundled-hdf5 "$@"
fi
exec cargo "$command" --release "$@"
