#!/bin/sh
# Installs whatever is missing to `build`, `test` or `lint` nurad; or only `rust` and a C compiler.
set -eu
cd "$(dirname "$0")/.."
. scripts/libraries.sh

install=scripts/install-packages.sh

need_rust() {
    wanted=$(sed -n 's/^rust-version = "1\.\([0-9]*\)"/\1/p' Cargo.toml)
    rust_will_do() {
        found=$(cargo --version 2>/dev/null | cut -d. -f2)
        [ "${found:-0}" -ge "$wanted" ]
    }
    rust_will_do && return
    if has rustup; then
        echo "Updating Rust with rustup: nurad needs 1.$wanted" >&2
        rustup update stable || true
    else
        install_rust $install || true
    fi
    rust_will_do && return
    echo "nurad needs Rust 1.$wanted or later: see https://rustup.rs, or add Debian's security updates to apt" >&2
    exit 1
}

install_mpi() {
    if has brew; then
        echo "Installing with Homebrew: hdf5-mpi" >&2
        brew install hdf5-mpi
    elif [ "$(mpi_family)" = mpich ]; then
        $install libhdf5-mpich-dev libclang-dev pkg-config
    else
        $install libopenmpi-dev openmpi-bin libhdf5-openmpi-dev libclang-dev pkg-config
    fi
}

has cc || $install gcc libc6-dev
need_rust
case $1 in
rust) ;;
build)
    if ! hdf5_header >/dev/null && ! install_mpi; then
        echo "Going on without MPI, and compiling HDF5 from source" >&2
        cmake_will_do || scripts/python.sh -m pip install --quiet 'cmake>=3.26'
    elif has "${MPICC:-mpicc}" && ! select_mpi && ! { install_mpi && select_mpi; }; then
        echo "Going on without MPI, which needs libclang, and a parallel HDF5 that was built for that MPI" >&2
    fi
    ;;
test)
    select_mpi || install_mpi || echo "Going on without MPI: the tests under mpirun are left out" >&2
    scripts/setup.sh build
    ;;
lint)
    scripts/setup.sh test
    has shellcheck || $install shellcheck
    has cppcheck || $install cppcheck
    if ! { cargo fmt --version && cargo clippy --version; } >/dev/null 2>&1; then
        if has rustup; then rustup component add rustfmt clippy; else $install rustfmt-web rust-web-clippy; fi
    fi
    ;;
*)
    echo "usage: $0 rust|build|test|lint" >&2
    exit 2
    ;;
esac
