#!/usr/bin/env bash
# Makes the folder a root with the least of this Debian release, and with Python. Where that is
# not possible, it says why and makes no folder.
# Usage: bare_root.sh FOLDER PYTHON    whose version the root's Python must have
set -euo pipefail
# shellcheck source=tests/packages/common.sh
source "$(dirname "$0")/common.sh"

give_up() {
  echo "There is no bare root, because $1. A clean virtual environment stands in for it."
  exit 0
}

command -v debootstrap >/dev/null || give_up "debootstrap is not installed"
unshare --mount chroot / true 2>/dev/null || give_up "this user may not mount and chroot"
root=$(realpath "$1")
release=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
# shellcheck disable=SC2016
mirror=$(apt-get indextargets --format '$(REPO_URI)' "Codename: $release" "Label: Debian" | sed -n 1p)
[[ -n $mirror ]] || give_up "apt knows no mirror of Debian $release"
version=$("$2" -c 'import sysconfig; print(sysconfig.get_python_version())')
[[ $(apt-cache show --no-all-versions python3) == *"Version: $version."* ]] ||
  give_up "the wheel is for Python $version, which is not Debian's"

# The first stage fetches the packages. Unpacking them is enough, and takes half the time of the
# second stage, which would configure them.
quietly debootstrap --foreign --variant=minbase --include=python3-venv "$release" "$root" "$mirror"
for package in "$root"/var/cache/apt/archives/*.deb; do
  dpkg-deb --fsys-tarfile "$package" | tar --extract --keep-directory-symlink --directory "$root"
done
# In a container, debootstrap makes this a link, on which nothing can be mounted.
if [[ -L $root/proc ]]; then rm "$root/proc" && mkdir "$root/proc"; fi
