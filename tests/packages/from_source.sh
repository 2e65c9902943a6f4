#!/usr/bin/env bash
# Has pip build the engine from a Git repository, and tries it beside the client of ./dist.
# Usage: from_source.sh CHECKOUT
set -euo pipefail
# shellcheck source=tests/packages/common.sh
source "$(dirname "$0")/common.sh"
# shellcheck source=scripts/compiler_cache.sh
source "$1/scripts/compiler_cache.sh"
python=$1/.venv/bin/python

# The repository holds only the files of the sdist, so one build shows that both are complete.
echo "The engine's sdist"
quietly "$1/.venv/bin/uv" build --sdist --python "$python" --out-dir sdist "$1"
mkdir source
tar --extract --strip-components=1 --directory source --file sdist/spikeloop_engine-*.tar.gz
rm source/PKG-INFO
strays=$(comm -23 <(find source ! -type d -printf '%P\n' | sort) \
  <(git -C "$1" ls-files --cached --others --exclude-standard | sort))
[[ -z $strays ]] || fail "The sdist has files that are not source: $strays"
git -C source init --quiet
git -C source add .
git -C source -c user.name=test -c user.email=test@localhost commit --quiet --message All

echo "A build that lacks libraries and Node"
mkdir without-node
ln -s "$(command -v bash)" "$(command -v cmake)" "$(command -v ninja)" without-node
if said=$(CMAKE_ARGS=-DCMAKE_IGNORE_PATH=/usr/include PATH=$PWD/without-node \
  "$python" -m pip wheel --no-deps ./source 2>&1); then
  fail "The build must fail."
fi
# shellcheck source=scripts/packages.sh
source "$1/scripts/packages.sh"
[[ $said == *"Box2D 2.4"* ]] || fail "$said"
advice="$(grep 'apt-get install' <<<"$said") "
for package in "${BUILD_PACKAGES[@]}" "${ENGINE_PACKAGES[@]}" nodejs npm; do
  [[ $package == @(cmake|ninja-build|python3-dev) ]] && continue # These are not hidden.
  [[ $advice == *" $package "* ]] || fail "The advice lacks $package: $said"
done

echo "The engine, from Git"
export TMPDIR=$PWD/pip # pip clones the repository into this folder.
mkdir "$TMPDIR"
reuse_compiled_sources "$1/build" "$TMPDIR"
"$python" -m venv --without-pip built
# uv is much faster than pip with the large libraries. wheels.sh shows that the engine asks for them.
quietly "$1/.venv/bin/uv" pip install --python built/bin/python "$(echo dist/spikeloop-*.whl)[gym,study]"
quietly "$python" -m pip --python built/bin/python install --no-compile "git+file://$PWD/source"
quietly env --ignore-environment PATH=/usr/bin:/bin built/bin/python engine_test.py \
  -k digests -k lab -k extension
