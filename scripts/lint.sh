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
files '*.cc' '*.h' | xargs -0 clang-format --dry-run --Werror

# clang-tidy needs the compile commands and the generated headers.
scripts/setup.sh -DSPIKELOOP_TESTS=ON -DSPIKELOOP_BENCHMARKS=ON
files '*.cc' | xargs -0 -n 1 -P "$(nproc)" clang-tidy -p build --quiet \
  --extra-arg=-Wno-unknown-warning-option --extra-arg=-fno-caret-diagnostics \
  --extra-arg=-DSPIKELOOP_FUZZ_TARGET=FuzzConfig
