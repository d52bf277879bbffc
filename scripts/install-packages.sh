#!/bin/sh
# Installs those of the named Debian packages that are missing, as root or through sudo, and says so.
# With --upgrade first, it also brings those that are there up to date.
set -eu

upgrade=false
if [ "$1" = --upgrade ]; then
    upgrade=true
    shift
fi

if ! command -v apt-get >/dev/null; then
    echo "This is not Debian or Ubuntu. Please install your system's counterparts of: $*" >&2
    exit 1
fi

missing=
for package; do
    status=$(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) || true
    if $upgrade || [ "$status" != installed ]; then
        missing="$missing $package"
    fi
done
[ -n "$missing" ] || exit 0

if [ "$(id -u)" = 0 ]; then
    as_root=
elif command -v sudo >/dev/null; then
    as_root=sudo
else
    echo "Packages are missing, and you have no sudo. Ask an administrator for: apt-get install$missing" >&2
    exit 1
fi

# Two tests may ask at once.
exec 9</var/lib/dpkg
flock 9
echo "Installing with ${as_root:+sudo }apt-get:$missing" >&2
$as_root apt-get update -qq >&2
# shellcheck disable=SC2086 # a list of words
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends $missing >/dev/null
