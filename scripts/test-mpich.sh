#!/bin/bash
# Builds with Debian's MPICH and its HDF5, and compares what its ranks write with what the program $1 writes alone.
set -euo pipefail
usual=$(realpath "$1")
cd "$(dirname "$0")/.."
scripts/install-packages.sh mpich libmpich-dev libhdf5-mpich-dev
export MPICC=mpicc.mpich CARGO_TARGET_DIR=$PWD/target/mpich
scripts/cargo.sh build --release --package nurad
nurad=$CARGO_TARGET_DIR/release/nurad
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

"$nurad" --version | grep 'MPI: MPICH'
"$usual" run every-term --threads 1 --no-plots --out alone >/dev/null
launches=("-n 3" "-n 2 -pmi-port")
for launch in "${launches[@]}"; do
    # shellcheck disable=SC2086 # a list of words
    mpiexec.mpich $launch "$nurad" run every-term --no-plots --overwrite --out ranks | grep 'tiles on . ranks'
    for file in alone/snapshot-*.h5 alone/history.csv; do cmp "$file" "ranks/${file#*/}"; done
done

mpiexec.mpich -n 2 "$nurad" run sod --set time.end=1e9 --no-plots --out endless >log &
until [ -e endless/history.csv ]; do sleep 0.1 && kill -0 $!; done
kill -USR1 $!
status=0
wait $! || status=$?
[ $status = 75 ]
grep 'Stopped by SIGUSR1' log

echo "mpich: $((${#launches[@]} + 1)) passed, 0 failed"
