#!/bin/sh
# Runs make twice at once, with the words of $1 and with those of $2, and fails if either does. The second's output is shown last.
set -u
log=$(mktemp)
trap 'rm "$log"' EXIT

# shellcheck disable=SC2086 # lists of words
make --keep-going $2 >"$log" 2>&1 &
# shellcheck disable=SC2086
make --keep-going $1
first=$?
wait $!
second=$?
cat "$log"
[ $first = 0 ] && [ $second = 0 ]
