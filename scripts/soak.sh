#!/usr/bin/env bash
# Tests the paper's theorem on many random programs.
# Usage: scripts/soak.sh [PROGRAMS] [SEED] [N]
# By default a million, with a new seed. Every Nth also runs as native code: by default, all.
set -euo pipefail
cd "$(dirname "$0")/.."
export DATALANG_PROGRAMS=${1:-1000000} DATALANG_SEED=${2:-$(date +%s)} DATALANG_NATIVE_EVERY=${3:-1}
echo "seed $DATALANG_SEED"
cargo test --profile threaded --package datalang-check --test random -- --nocapture transformed_programs
