#!/usr/bin/env bash
# Runs OCaml's own tests, and this project's OCaml cases, on `vm` and on `ocamlc`, and counts where
# they are the same, where `vm` refuses, and where they differ. It also compares random uses of the
# library, random placements of attributes, and what the two parsers accept, and it tries OCaml's library.
# Usage: conformance.sh [tests] [pruned] [random] [placements] [syntax] [library]; by default, all six.
# It fails if anything differs. Needs `timeout` (coreutils).
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/find-ocaml.sh

use_ocaml 5.3 5.3.999
fetch_ocaml
cargo build --release --package datalang
cargo run --package datalang-benches --example conformance -- "${CARGO_TARGET_DIR:-$PWD/target}/release/vm" "$work/package" "$@"
