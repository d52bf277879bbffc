# shellcheck shell=sh
# Finds the machine's HDF5 and MPI. Other scripts source it.

has() {
    command -v "$1" >/dev/null 2>&1
}

# Prints the configuration header of the HDF5 that cargo would link, or fails if there is none.
hdf5_header() {
    if [ -n "${HDF5_DIR:-}" ]; then
        set -- "$HDF5_DIR/include"
    elif has brew; then
        set -- "$(brew --prefix)/include"
    else
        # shellcheck disable=SC2046 # a list of flags
        set -- $(pkg-config --cflags-only-I hdf5 2>/dev/null) /usr/include/hdf5/serial /usr/include
    fi
    for folder; do
        for header in "${folder#-I}/H5pubconf-64.h" "${folder#-I}/H5pubconf.h"; do
            [ -f "$header" ] && echo "$header" && return
        done
    done
    return 1
}

hdf5_is_parallel() {
    header=$(hdf5_header) && grep -q '^#define H5_HAVE_PARALLEL 1' "$header"
}

# HDF5's source needs CMake 3.26, and Debian 12 has 3.25.
cmake_will_do() {
    cmake --version 2>/dev/null | awk -F'[ .]' 'NR == 1 { found = 100 * $3 + $4 } END { exit found < 326 }'
}

# The mpi crate reads MPI's headers with libclang.
has_libclang() {
    [ -n "${LIBCLANG_PATH:-}" ] || has clang || { /sbin/ldconfig -p | grep -q 'libclang[-.][0-9s]'; } 2>/dev/null
}

# Prints the family of the MPI that cargo would link, as Debian names it, or nothing if it is another.
mpi_family() {
    echo '#include <mpi.h>' | "${MPICC:-mpicc}" -dM -E -x c - 2>/dev/null |
        sed -n 's/^#define OPEN_MPI .*/openmpi/p; s/^#define MPICH_VERSION .*/mpich/p'
}

# Fails if that HDF5 is known to be for the other family. They would link, and then crash.
hdf5_suits_mpi() {
    header=$(hdf5_header) || return 1
    case $(mpi_family):$(readlink -f "$header")$(ldd "${HDF5_DIR:-/usr}"/lib/libhdf5.so 2>/dev/null) in
    openmpi:*/mpich/* | openmpi:*libmpich* | openmpi:*libmpi.so.12*) return 1 ;;
    mpich:*/openmpi/* | mpich:*libopen-pal*) return 1 ;;
    esac
}

# Succeeds if the MPI build is possible. Debian keeps an HDF5 for each MPI beside the serial one, and offers that
# first, so this may set HDF5_DIR.
select_mpi() {
    { has "${MPICC:-mpicc}" || [ -n "${CRAY_MPICH_DIR:-}" ]; } && has_libclang || return 1
    hdf5_is_parallel && hdf5_suits_mpi && return
    [ -z "${HDF5_DIR:-}" ] && family=$(mpi_family) && [ -n "$family" ] || return 1
    for folder in /usr/lib/*/hdf5/"$family"; do
        [ -d "$folder/include" ] && export HDF5_DIR="$folder" && return
    done
    return 1
}

# Succeeds on Debian itself, whose Rust packages Ubuntu lacks.
is_debian() {
    grep -qx 'ID=debian' "${OS_RELEASE:-/etc/os-release}" 2>/dev/null
}

# Installs a Rust, with rustup where the system has no new one of its own. $1 is install-packages.sh.
install_rust() {
    if has brew; then
        echo "Installing with Homebrew: rustup" >&2
        brew install rustup && PATH=$PATH:$(brew --prefix rustup)/bin && rustup default stable
    elif is_debian; then
        # Its plain rustc is too old; this one is kept up to date for its web browsers.
        "$1" --upgrade cargo-web rustc-web
    else
        "$1" rustup && rustup default stable
    fi
}
