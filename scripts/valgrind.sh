#!/usr/bin/env bash
# Runs the tests of the machine and of all that drives it under valgrind's memcheck, with threaded
# dispatch. It follows the `vm` processes that the tests start, but not those behind a shell.
set -euo pipefail
cd "$(dirname "$0")/.."
logs=$(mktemp -d)
trap 'rm -rf "$logs"' EXIT

runner="valgrind --quiet --error-exitcode=99 --log-file=$logs/%p --trace-children=yes --trace-children-skip=*/bash"
runner+=" --suppressions=$PWD/scripts/valgrind.supp"
status=0
# Valgrind has executable and resident memory of its own, which two tests would take for ours.
[[ " $* " == *" -- "* ]] || set -- "$@" --
set -- "$@" --skip code_is_never_writable --skip the_pages_of_a_dead_list
cargo test --profile threaded --tests --no-fail-fast --config "target.'cfg(all())'.runner = '$runner'" "$@" || status=$?
# Two warnings are no errors: stack and heap are reserved whole, and native code has its own stack.
expected='set address range perms|client switching stacks|to suppress, use|further instances'
if grep --recursive --extended-regexp --invert-match --no-filename "$expected" "$logs"; then
  status=99
fi
exit "$status"
