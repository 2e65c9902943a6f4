#!/usr/bin/env bash
# Installs the two wheels of ./dist with pip, and tries them. It does so inside ./root if
# bare_root.sh has made that, and otherwise in a clean virtual environment.
# Usage: wheels.sh PYTHON    for which the engine was built
set -euo pipefail
# shellcheck source=tests/packages/common.sh
source "$(dirname "$0")/common.sh"

if [[ -d root ]]; then
  echo "The wheels, in a bare root"
  home=root/home python=python3
  if compgen -G 'root/usr/lib/*/libgrpc*' || [[ -e root/usr/bin/cc ]]; then fail "The root is not bare."; fi
  # The mounts belong to a namespace that ends with the command.
  enter=(unshare --mount sh -c 'mount --rbind /proc root/proc && mount --rbind /dev root/dev &&
    exec chroot root env --chdir=/home "$@"' -)
else
  echo "The wheels, in a clean virtual environment"
  home=home python=$1
  enter=(env --chdir=home)
fi
inside() { "${enter[@]}" env --ignore-environment PATH=/usr/bin:/bin HOME=. "$@"; }

# What the wheels depend on is fetched out here, so that the root needs no network.
quietly "$1" -m pip download --dest "$home/wheels" dist/*.whl
cp -r engine_test.py expected "$home"
quietly inside "$python" -m venv venv
quietly inside sh -c 'venv/bin/pip install --no-compile --no-index --find-links wheels wheels/spikeloop*.whl'
quietly inside venv/bin/python engine_test.py
