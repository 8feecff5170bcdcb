#!/bin/sh
# Installs those of the named Debian packages that are missing. On a system
# without apt-get, it only lists the packages.
set -eu
if ! command -v apt-get >/dev/null; then
    echo "The tests use these programs, by their Debian names. Only bats is"
    echo "required: a test whose peer is missing is skipped."
    printf '    %s\n' "$@"
    exit 0
fi
for package; do
    shift
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
        set -- "$@" "$package"
done
[ $# -gt 0 ] || exit 0
sudo=
[ "$(id -u)" = 0 ] || sudo=sudo
$sudo apt-get update -q
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends "$@"
