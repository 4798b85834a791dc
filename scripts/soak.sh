#!/usr/bin/env bash
# Tests the paper's theorem on many random programs.
# Usage: scripts/soak.sh [PROGRAMS] [SEED]      (a million, and a new seed, by default)
set -euo pipefail
cd "$(dirname "$0")/.."
export DATALANG_PROGRAMS=${1:-1000000} DATALANG_SEED=${2:-$(date +%s)}
echo "seed $DATALANG_SEED"
cargo test --profile threaded --package datalang-check --test random -- --nocapture transformed_programs
