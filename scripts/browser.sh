#!/usr/bin/env bash
# Drives the page of `vm trace --html` in headless Chromium, and leaves screenshots in target/browser/.
# Needs Node.js, and `chromium` on PATH or named by CHROMIUM.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$PWD/target/browser
mkdir -p "$work"

# The tests' own build of `vm`, which is most likely there already.
cargo test --quiet --no-run
npm install --silent --no-package-lock --prefix "$work" playwright-core@1.64.1
export CHROMIUM=${CHROMIUM:-$(command -v chromium)}
NODE_PATH=$work/node_modules node scripts/browser.cjs "${CARGO_TARGET_DIR:-$PWD/target}/debug/vm" "$work"
