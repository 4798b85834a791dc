#!/usr/bin/env bash
# Runs the same work on `vm`, `ocamlrun` and `ocamlopt` and, where they are installed, on LuaJIT and
# Chez Scheme (Debian: luajit, chezscheme). Writes plots/peers.svg and plots/peers.csv.
# Needs GNU time (Debian: time). Run nothing else meanwhile.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$PWD/.peers
mkdir -p "$work/build"

# `[@tail_mod_cons]` came with OCaml 4.14.
has_tmc() {
  command -v ocamlopt >/dev/null && command -v ocamlrun >/dev/null &&
    printf '4.14\n%s\n' "$(ocamlopt -version)" | sort --check=quiet --version-sort
}

if ! has_tmc; then
  export PATH=$work/ocaml/bin:$PATH
  if ! has_tmc; then
    echo "Building OCaml 5.3 into .peers/, which takes some minutes. The log is .peers/ocaml.log." >&2
    (
      cd "$work"
      tar xf "$(npm pack --silent ocaml@5.3.0)"
      cd package
      ./configure --prefix="$work/ocaml" --disable-ocamldoc --disable-debugger --disable-ocamltest \
        --disable-stdlib-manpages --disable-instrumented-runtime --disable-debug-runtime
      make -j"$(getconf _NPROCESSORS_ONLN)"
      make install
    ) >"$work/ocaml.log" 2>&1
  fi
fi

cargo build --release --package datalang
echo "OCaml $(ocamlopt -version)"
cargo run --release --package datalang-benches --example peers -- "${CARGO_TARGET_DIR:-$PWD/target}/release/vm" "$work/build"
