#!/bin/sh
# Runs a cargo command with the features that this machine's libraries allow; after --without-mpi, all but that.
set -eu
# shellcheck source=scripts/libraries.sh
. "$(dirname "$0")/libraries.sh"

mpi=select_mpi
[ "$1" != --without-mpi ] || { mpi=false && shift; }
command=$1
shift
if $mpi; then
    set -- --features nurad/mpi "$@"
elif ! hdf5_header >/dev/null; then
    cmake_will_do || PATH=$("$(dirname "$0")/python.sh" --folder)/bin:$PATH
    set -- --features nurad/bundled-hdf5 "$@"
fi
exec cargo "$command" "$@"
