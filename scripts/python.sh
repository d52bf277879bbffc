#!/bin/sh
# Runs Python with the packages of tests/python/requirements.txt, which it installs on first use.
# With --folder it prints where they are kept.
set -eu
scripts=$(dirname "$0")
requirements=$scripts/../tests/python/requirements.txt
folder=${XDG_CACHE_HOME:-$HOME/.cache}/nurad/python

if [ "${1:-}" = --folder ]; then
    echo "$folder"
    exit
fi
if ! "$folder/bin/python" -c 'import pip' 2>/dev/null; then
    python3 -c 'import ensurepip' 2>/dev/null || "$scripts/install-packages.sh" python3 python3-venv
    python3 -m venv --clear "$folder"
fi
if [ "${2:-}" != pip ] && ! cmp -s "$requirements" "$folder/requirements.txt"; then
    echo "Installing into $folder with pip: $(sed 's/[=~].*//' "$requirements" | xargs)" >&2
    "$folder/bin/python" -m pip install --quiet --requirement "$requirements" >&2
    cp "$requirements" "$folder/requirements.txt"
fi
exec "$folder/bin/python" "$@"
