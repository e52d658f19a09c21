# shellcheck shell=bash disable=SC2034
# What the action's steps and the release's packaging agree on. It has to run on macOS's bash 3.2.
set -euo pipefail

source_folder=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
version=$(sed -n '/^version = /{s/[^"]*"\([^"]*\)".*/\1/p;q;}' "$source_folder/Cargo.toml")
platform=$(echo "$RUNNER_OS-$RUNNER_ARCH" | tr '[:upper:]' '[:lower:]')
archive=stryker-bot-$version-$platform.tar.gz

suffix=
[[ $RUNNER_OS != Windows ]] || suffix=.exe
folder=$RUNNER_TEMP/stryker-bot-$version
binary=$folder/bin/stryker-bot$suffix

sha256() {
  if command -v sha256sum >/dev/null; then sha256sum "$@"; else shasum -a 256 "$@"; fi
}

# A binary for another C library or processor is there, yet does not start.
binary_runs() {
  "$binary" --version >/dev/null 2>&1
}
