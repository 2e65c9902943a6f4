#!/usr/bin/env bash
# Runs the benchmarks, prints their tables, and writes their figures to out/bench/NAME.json.
# Usage: bench/run.sh [speed|memory|load|chaos|thesis|rules|stability]...    By default, all of them.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh

install_packages "${BUILD_PACKAGES[@]}" "${TEST_PACKAGES[@]}" "${BENCH_PACKAGES[@]}"
scripts/setup.sh -DSPIKELOOP_BENCHMARKS=ON >&2
cmake --build build --target spikeloop_benchmarks --parallel "$(nproc)" >&2
install_python_packages bench/requirements.txt

(($#)) || set -- speed memory load chaos thesis rules stability
for name in "$@"; do
  case $name in
    speed | memory | load | thesis | rules | stability) .venv/bin/python -m "bench.$name" ;;
    chaos) SPIKELOOP_CHAOS_ROUNDS=100 scripts/test.sh -R '^Chaos' ;;
    *)
      echo "unknown benchmark '$name'; there are speed, memory, load, chaos, thesis, rules and stability" >&2
      exit 2
      ;;
  esac
done
