#!/bin/bash
# Installs the last commit as a stranger would, from git and from packages, without MPI, and tries each program
# outside the checkout. Arguments go to `cargo install`: for example --debug, or --features bundled-hdf5.
set -euo pipefail
cd "$(dirname "$0")/.."
repository=$PWD
export CARGO_TARGET_DIR=$repository/target/install
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# Tries the program that was installed into the folder $1.
try() (
    cd "$1"
    bin/nurad --version | grep "commit ${commit:0:12}"
    bin/nurad --version | grep 'MPI: none'
    bin/nurad run collapse --set time.max_steps=3 --out star | grep Finished
    [ -s star/plots/profiles.png ]
    if command -v mpirun >/dev/null; then
        mpirun --oversubscribe --allow-run-as-root -n 3 bin/nurad run sod 2>errors && exit 1
        [ "$(grep -c 'built without MPI' errors)" = 1 ]
        [ ! -e runs ]
    fi
)

commit=$(git -C "$repository" rev-parse HEAD)
git clone --quiet "$repository" clone
crates=(nurad-core nurad-problems nurad)
# Only dependencies are kept from the last run: `cargo install` would take another commit's crates for fresh.
cargo clean --quiet --release --manifest-path clone/Cargo.toml "${crates[@]/#/--package=}"
cargo install --git "file://$scratch/clone" --root from-git "$@" nurad
try from-git

cargo package --quiet --no-verify --manifest-path clone/Cargo.toml "${crates[@]/#/--package=}"
version=$(cargo pkgid --manifest-path clone/Cargo.toml --package nurad | sed 's/.*[#@]//')
rm -rf clone
patches=()
for crate in "${crates[@]}"; do
    tar --extract --file "$CARGO_TARGET_DIR/package/$crate-$version.crate"
    [ -s "$crate-$version/LICENSE-MIT" ]
    [ -s "$crate-$version/LICENSE-APACHE" ]
    [ "$crate" = nurad ] || patches+=(--config "patch.crates-io.$crate.path='$scratch/$crate-$version'")
done
cargo install "${patches[@]}" --path "nurad-$version" --root from-packages "$@"
try from-packages

echo "install: 2 passed, 0 failed"
