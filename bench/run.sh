#!/usr/bin/env bash
# Runs the benchmarks, prints their tables and targets, and writes both to out/bench/NAME.json.
#   bench/run.sh [NAME]...            runs these benchmarks, or by default all of them
#   bench/run.sh publish [NAME]...    copies these results to bench/results/, and rewrites the
#                                     tables in docs/results/ from there
set -euo pipefail
cd "$(dirname "$0")/.."

if [[ ${1-} == publish ]]; then
  exec python3 -m bench.publish "${@:2}"
fi

all=(speed python engine learners hosted lab memory load chaos spikes thesis claims arms rules studies
  recovery repair self_model stability reward_stdp build rehearsal rehearsal_peers rehearsal_cost
  tasks legs gaits injuries walker)
(($#)) || set -- "${all[@]}"
for name in "$@"; do
  if [[ $name == *" "* || " ${all[*]} " != *" $name "* ]]; then
    echo "unknown benchmark '$name'; there are: ${all[*]}" >&2
    exit 2
  fi
done

source scripts/packages.sh
install_packages "${BUILD_PACKAGES[@]}" "${TEST_PACKAGES[@]}" "${BENCH_PACKAGES[@]}"
scripts/setup.sh -DSPIKELOOP_BENCHMARKS=ON >&2
cmake --build build --target spikeloop_benchmarks --parallel "$(nproc)" >&2
scripts/python.sh install >&2
install_python_packages bench/peers/requirements.txt

for name in "$@"; do
  case $name in
    engine | walker) install_python_packages bench/peers/envpool-requirements.txt ;;
    learners | legs | gaits) install_python_packages bench/peers/learners-requirements.txt ;;
    rehearsal_peers)
      install_python_packages bench/peers/learners-requirements.txt
      .venv/bin/pip install --quiet --editable "clients/python[study]"
      ;;
    repair | injuries) .venv/bin/pip install --quiet --editable "clients/python[study]" ;;
    reward_stdp) scripts/setup.sh -DSPIKELOOP_TESTS=ON >&2 && cmake --build build --target reward_stdp >&2 ;;
    studies | recovery) .venv/bin/pip install --quiet --editable "clients/python[ray]" ;;
  esac
  if [[ $name == chaos ]]; then
    SPIKELOOP_CHAOS_ROUNDS=100 scripts/test.sh -R '^Chaos'
  else
    script=$(find bench -name "$name.py")
    module=${script%.py}
    .venv/bin/python -m "${module//\//.}"
  fi
done
