#!/usr/bin/env bash
# Fuzzes the source parser, and the decoder, verifier and interpreter, side by side.
# Usage: scripts/fuzz.sh [SECONDS]      (half an hour by default)
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=${1:-1800}

command -v cargo-fuzz >/dev/null || cargo install cargo-fuzz --locked
# The address sanitizer needs a nightly compiler. Coverage guidance does not.
if cargo +nightly --version >/dev/null 2>&1; then
  cargo=(cargo +nightly) sanitizer=address
else
  cargo=(cargo) sanitizer=none
fi

mkdir -p fuzz/corpus/{source,bytecode}
cargo build --quiet --package datalang
for program in $(find examples benches cli/tests -name '*.dl'); do
  cp "$program" "fuzz/corpus/source/${program//\//-}"
  target/debug/vm compile "$program" -o "fuzz/corpus/bytecode/${program//\//-}.bc" 2>/dev/null || true
done

# Link-time optimisation does not go with the coverage instrumentation.
export CARGO_PROFILE_RELEASE_LTO=off
options=(--features libfuzzer --sanitizer "$sanitizer")
"${cargo[@]}" fuzz build "${options[@]}"
fuzz() {
  "${cargo[@]}" fuzz run "${options[@]}" "$1" -- \
    -max_total_time="$seconds" -max_len=2048 -timeout=20 -malloc_limit_mb=64 -print_final_stats=1 2>&1 |
    sed "s/^/$1: /"
}
fuzz source & source_job=$!
status=0
fuzz bytecode || status=$?
wait "$source_job" || status=$?
exit "$status"
