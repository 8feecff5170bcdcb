#!/bin/sh
# Fails at once if the bash on the PATH is too old for the tests.
# shellcheck disable=SC2016 # this is for that bash
version=$(bash -c 'echo "$BASH_VERSION"' 2>/dev/null)
case $version in
'' | [0-3].* | 4.[0-2].*)
    echo "The tests need bash 4.3 or later, and the PATH has ${version:-none}." >&2
    echo "On macOS, install a newer one with: brew install bash" >&2
    exit 1
    ;;
esac
