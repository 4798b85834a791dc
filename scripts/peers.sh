#!/usr/bin/env bash
# Runs the same work on `vm`, `ocamlrun` and `ocamlopt` and, where they are installed, on LuaJIT and
# Chez Scheme (Debian: luajit, chezscheme). Writes plots/peers.svg and plots/peers.csv.
# Needs GNU time (Debian: time). Run nothing else meanwhile.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/find-ocaml.sh
mkdir -p "$work/build"

# The programs use the library of OCaml 5.1.
use_ocaml 5.1
fetch_ocaml

cargo build --release --package datalang
echo "OCaml $(ocamlopt -version)"
cargo run --release --package datalang-benches --example peers -- \
  "${CARGO_TARGET_DIR:-$PWD/target}/release/vm" "$work/build" "$work/package/testsuite/tests"
