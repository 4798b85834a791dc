#!/usr/bin/env bash
# Holds `vm prove` to many random programs, and to the mutants of some.
# Usage: scripts/proofs.sh [PROGRAMS] [MUTATED] [SEED]
# By default enough for 100,000 programs that compile, and about as many mutants that `vm check` refutes.
set -euo pipefail
cd "$(dirname "$0")/.."
export DATALANG_PROGRAMS=${1:-101000} DATALANG_MUTATED=${2:-46000} DATALANG_SEED=${3:-$(date +%s)}
echo "seed $DATALANG_SEED"
cargo test --profile threaded --package datalang-check --test random -- --nocapture proofs::
