#!/usr/bin/env bash
# The Python client, in .venv.
#   scripts/python.sh install           installs it, editable and with only the extra for Gymnasium,
#                                       and makes the engine in build/ importable
#   scripts/python.sh test [ARG]...     adds the extras, and runs pytest with these arguments
#   scripts/python.sh lint              formats and types of all the Python in the repository
# The tests use the program in SPIKELOOP_BINARY, or else build/spikeloop.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh

client=clients/python

# Runs a command, unless it has succeeded before with these files as they are now.
# Usage: unless_done COMMAND FILE...
unless_done() {
  local stamp=.venv/$1.stamp state
  state=$(pwd && sha256sum scripts/python.sh "${@:2}")
  [[ -x .venv/bin/python && -f $stamp && $(<"$stamp") == "$state" ]] && return
  "$1"
  echo "$state" >"$stamp"
}

install_client() {
  install_packages python3-venv
  .venv/bin/python -m pip --version &>/dev/null || python3 -m venv --clear .venv
  local for_engine site
  mapfile -t for_engine < <(grep -oP '"\K(nanobind|tqdm)[<>=][^"]*' pyproject.toml)
  .venv/bin/python -m pip install --quiet --disable-pip-version-check --editable "${client}[gym]" \
    "${for_engine[@]}"
  site=$(.venv/bin/python -c 'import sysconfig; print(sysconfig.get_path("purelib"))')
  echo "$PWD/build/python" >"$site/spikeloop_engine.pth"
}

# uv unpacks PyTorch several times faster than pip.
install_for_tests() {
  install_packages git openssl
  .venv/bin/python -m pip install --quiet --disable-pip-version-check uv
  .venv/bin/uv pip install --quiet --python .venv/bin/python --all-extras \
    --requirements "$client/pyproject.toml" --requirements "$client/tests/requirements.txt"
}

install_for_lint() {
  install_python_packages scripts/lint-requirements.txt
}

if [[ ! ${1-} =~ ^(install|test|lint)$ ]]; then
  echo "usage: scripts/python.sh install|test|lint" >&2
  exit 2
fi

# `git clean` may have taken the generated code.
[[ -f $client/src/spikeloop/_proto/spikeloop_pb2.py ]] || rm -f .venv/install_client.stamp
unless_done install_client pyproject.toml "$client"/{pyproject.toml,hatch_build.py} proto/spikeloop/v1/*.proto

case $1 in
  test)
    SPIKELOOP_BINARY=$(realpath -m "${SPIKELOOP_BINARY:-build/spikeloop}")
    export SPIKELOOP_BINARY
    if [[ ! -x $SPIKELOOP_BINARY ]]; then
      echo "there is no program $SPIKELOOP_BINARY; run scripts/setup.sh first" >&2
      exit 2
    fi
    unless_done install_for_tests "$client"/{pyproject.toml,tests/requirements.txt}
    cd "$client"
    unset PYTHONDONTWRITEBYTECODE # Each of many processes would compile PyTorch anew.
    # Many tests wait for a timer or another process, so there are more workers than cores.
    exec ../../.venv/bin/python -m pytest --quiet --numprocesses=3 --dist=worksteal "${@:2}"
    ;;
  lint)
    unless_done install_for_lint scripts/lint-requirements.txt
    .venv/bin/ruff format --check --quiet
    .venv/bin/ruff check --quiet
    .venv/bin/mypy
    ;;
esac
