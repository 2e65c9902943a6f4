#!/usr/bin/env bash
# Runs the formatters, linters and type checkers. The compiler's warnings, as errors, are the C++
# type check: see .ci/run.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh

install_packages "${BUILD_PACKAGES[@]}" "${TEST_PACKAGES[@]}" "${LINT_PACKAGES[@]}"
files() { git ls-files -z --cached --others --exclude-standard -- "$@"; }

files '*.sh' .ci/run | xargs -0 shellcheck --external-sources
for part in python typescript go web; do
  "scripts/$part.sh" lint
done
scripts/docs.sh
files '*.cc' '*.h' | xargs -0 clang-format --dry-run --Werror

# clang-tidy spends nearly all its time in the libraries' headers. So it gets each target's sources
# as one file, and two of them must not use the same name in their unnamed namespaces.
scripts/setup.sh # For the generated headers.
cmake -S . -B build/lint -G Ninja --log-level=WARNING -DSPIKELOOP_UNITY=OFF -DCMAKE_UNITY_BUILD=ON \
  -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 -DSPIKELOOP_TESTS=ON -DSPIKELOOP_BENCHMARKS=ON \
  -DSPIKELOOP_ENGINE=ON -DPython_EXECUTABLE="$PWD/.venv/bin/python" >/dev/null
# The engine has headers of its own for the messages. They come before build/generated in its path.
cmake --build build/lint --target spikeloop_engine_generate >/dev/null
{
  # The sources of spikeloop_engine_base are checked with the libraries that it borrows them from.
  sed -n 's/^ *"file": "\(.*\)",\?$/\1/p' build/lint/compile_commands.json |
    grep -vE '\.pb\.cc$|/(nanobind-static[^/]*|spikeloop_engine_base)\.dir/'
  echo tests/fuzz/main.cc
} | xargs -d '\n' -n 1 -P "$(nproc)" clang-tidy -p build/lint --quiet --config-file=.clang-tidy \
  --extra-arg=-Wno-unknown-warning-option --extra-arg=-fno-caret-diagnostics \
  --extra-arg=-isystem"$PWD/build/generated" \
  --extra-arg=-I"$PWD/build/lint/include/tests" --extra-arg=-DSPIKELOOP_FUZZ_TARGET=FuzzConfig
