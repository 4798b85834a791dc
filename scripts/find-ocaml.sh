# shellcheck shell=bash
# Sourced by the scripts that need OCaml, from the repository's root. Both functions work in .peers/.
work=$PWD/.peers
mkdir -p "$work"

# Unpacks OCaml 5.3's source, with its library and its tests, into $work/package.
fetch_ocaml() {
  if [ ! -d "$work/package" ]; then
    (cd "$work" && tar xf "$(npm pack --silent ocaml@5.3.0)")
  fi
}

has_ocaml() {
  command -v ocamlopt >/dev/null && command -v ocamlrun >/dev/null &&
    printf '%s\n' "$1" "$(ocamlopt -version)" "${2:-999}" | sort --check=quiet --version-sort
}

# Puts an OCaml on the PATH whose version is at least $1 and at most $2, and builds 5.3 if there is none.
use_ocaml() {
  has_ocaml "$@" && return
  export PATH=$work/ocaml/bin:$PATH
  has_ocaml "$@" && return
  echo "Building OCaml 5.3 into .peers/, which takes some minutes. The log is .peers/ocaml.log." >&2
  fetch_ocaml
  (
    cd "$work/package" &&
      ./configure --prefix="$work/ocaml" --disable-ocamldoc --disable-debugger --disable-ocamltest \
        --disable-stdlib-manpages --disable-instrumented-runtime --disable-debug-runtime &&
      make -j"$(getconf _NPROCESSORS_ONLN)" &&
      make install
  ) >"$work/ocaml.log" 2>&1
}
