# shellcheck shell=sh
# The last release, for the scripts that compare with it. Source this from the repository's root.

release=5c5b6e1807bc2ceb440852d9691d7bd191c08cce
cache=${XDG_CACHE_HOME:-$HOME/.cache}/nurad
released=$cache/release-$release

# Unpacks its files into $released, or fails if this copy cannot get its commit.
unpack_release() {
    git cat-file -e $release 2>/dev/null || git fetch --quiet origin $release || return
    mkdir -p "$released"
    git archive $release | tar -x -C "$released"
}
