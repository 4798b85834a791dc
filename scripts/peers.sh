#!/usr/bin/env bash
# Runs the same work on `vm`, `ocamlrun` and `ocamlopt` and, where they are installed, on LuaJIT and
# Chez Scheme (Debian: luajit, chezscheme). Writes plots/peers.svg and plots/peers.csv.
# Needs GNU time (Debian: time). Run nothing else meanwhile.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/find-ocaml.sh
mkdir -p "$work/build"

# `[@tail_mod_cons]` came with OCaml 4.14.
use_ocaml 4.14

cargo build --release --package datalang
echo "OCaml $(ocamlopt -version)"
cargo run --release --package datalang-benches --example peers -- "${CARGO_TARGET_DIR:-$PWD/target}/release/vm" "$work/build"
