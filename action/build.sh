#!/usr/bin/env bash
# Builds the action's own source, unless the cache has restored a binary.
# shellcheck source=action/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

if binary_runs; then
  exit 0
fi
if ! command -v cargo >/dev/null; then
  echo "::error title=stryker-bot::There is no release binary for $platform, and no cargo to build" \
    "one. Install Rust and a C++ compiler before this step, or set the input release-url."
  exit 2
fi

# Away from the checked repository, whose toolchain file and cargo settings must have no say.
cd "$source_folder" || exit
cargo install --locked --force --no-track --path . --bin stryker-bot --root "$folder" \
  --target-dir "$RUNNER_TEMP/stryker-bot-target"
echo "built=true" >>"$GITHUB_OUTPUT"
