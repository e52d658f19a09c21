#!/usr/bin/env bash
# Usage: package.sh BINARIES DESTINATION
# Packs built binaries as the release archive that download.sh asks for, with its checksum.
# shellcheck source=action/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

binaries=$(cd "$1" && pwd)
mkdir -p "$2"
cd "$2" || exit
tar -czf "$archive" -C "$binaries" "stryker-bot$suffix" "cargo-stryker-bot$suffix" \
  -C "$source_folder" LICENSE
sha256 "$archive" >"$archive.sha256"
