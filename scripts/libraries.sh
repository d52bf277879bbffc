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

# Succeeds if the MPI build is possible. Debian keeps serial and parallel HDF5 side by side and offers the
# serial one first, so this may set HDF5_DIR to the other.
select_mpi() {
    { has "${MPICC:-mpicc}" || [ -n "${CRAY_MPICH_DIR:-}" ]; } && has_libclang || return 1
    hdf5_is_parallel && return
    [ -z "${HDF5_DIR:-}" ] || return 1
    for folder in /usr/lib/*/hdf5/openmpi; do
        [ -d "$folder/include" ] && export HDF5_DIR="$folder" && return
    done
    return 1
}
