#!/usr/bin/env bash
# Runs the tests of the machine and of all that drives it under valgrind's memcheck, with threaded
# dispatch. It follows the `vm` processes that the tests start, but not those behind a shell.
set -euo pipefail
cd "$(dirname "$0")/.."
logs=$(mktemp -d)
trap 'rm -rf "$logs"' EXIT

runner="valgrind --quiet --error-exitcode=99 --log-file=$logs/%p --trace-children=yes --trace-children-skip=*/bash"
status=0
cargo test --profile threaded --tests --no-fail-fast --config "target.'cfg(all())'.runner = '$runner'" "$@" || status=$?
# A warning about a large mapping is no error: stack and heap are reserved whole.
if grep --recursive --invert-match --no-filename 'set address range perms' "$logs"; then
  status=99
fi
exit "$status"
