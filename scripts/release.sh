# shellcheck shell=sh
# The last release, for the scripts that compare with it. Source this from the repository's root.

release=71a04166f5c4560dd57ef6a319f56dc243ef08a6
cache=${XDG_CACHE_HOME:-$HOME/.cache}/nurad
released=$cache/release-$release

# Unpacks its files into $released, or fails if this copy cannot get its commit.
unpack_release() {
    git cat-file -e $release 2>/dev/null || git fetch --quiet origin $release || return
    mkdir -p "$released"
    git archive $release | tar -x -C "$released"
}
