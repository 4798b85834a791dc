#!/usr/bin/env bash
# Uses the committed project from outside: packaged, installed, and as another crate's dependency.
set -euo pipefail
cd "$(dirname "$0")/.."
repository=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# With one build folder, the dependencies are compiled once for each profile. It has to be a new
# one: `cargo package` keeps a registry in it, and Cargo takes a version that it has once seen in a
# registry to be unchanged, so it would check today's crates against an earlier run's.
export CARGO_TARGET_DIR=$work/target

echo "== cargo package"
cargo package --quiet --workspace --allow-dirty

echo "== cargo install"
cargo install --quiet --locked --path cli --root "$work/path"
cargo install --quiet --locked --debug --git "file://$repository" datalang --root "$work/git"
cd "$work"
cp "$repository"/examples/map_{nontail,tmc}.dl .
echo 'include "list" succ |-> fun n -> n + 1 main |-> fun n -> @length (@init (n, @succ))' >library.dl
for vm in path/bin/vm git/bin/vm; do
  "$vm" compile map_nontail.dl -o prog.bc
  status=0
  "$vm" run --stack-limit 8M prog.bc 2>/dev/null || status=$?
  test "$status" = 3
  "$vm" compile map_tmc.dl -o prog.bc
  test "$("$vm" run --stack-limit 8M prog.bc)" = 500001500000
  test "$("$vm" run --stack-limit 4K library.dl 1000000)" = 1000000
done

# A test reaches few of the fused handlers. The machine code shows that every one ends in a jump.
if [ "$(uname -sm)" = "Linux x86_64" ]; then
  echo "== no handler calls anything"
  objdump --disassemble --demangle --no-show-raw-insn path/bin/vm | awk '
    /^[0-9a-f]+ </ { inside = /threaded::handler/; handlers += inside }
    inside && $2 ~ /^call/ { calls++ }
    END { print handlers + 0, "handlers,", calls + 0, "calls"; exit !(handlers > 1000 && calls == 0) }'
fi

echo "== as a dependency, under Cargo's default profiles"
cargo new --quiet --vcs none consumer
cd consumer
cp "$repository/Cargo.lock" .
cargo add --quiet --path "$repository/compiler"
cargo add --quiet --path "$repository/vm"
# shellcheck disable=SC2016 # The backquotes are Markdown's.
sed -n '/^```rust$/,/^```$/{/^```/!p;}' "$repository/docs/embedding.md" >src/main.rs
mkdir tests
cp -r "$repository"/vm/tests/{host_stack.rs,every_operation.dl,sizes} tests/
cargo run --quiet
cargo test --quiet --test host_stack --test sizes

echo "== as a dependency, without native code"
cargo add --quiet --path "$repository/vm" --no-default-features
test "$(cargo tree --quiet | grep -c cranelift)" = 0
cargo test --quiet --test host_stack --release
