#!/usr/bin/env bash
# Installs this version's release binary. Where that fails, says under which key a build is cached.
# shellcheck source=action/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

url=${INPUT_RELEASE_URL:-}
# An action that is used by its path has no repository, and so no release.
if [[ -z $url && -n ${ACTION_REPOSITORY:-} ]]; then
  url=$GITHUB_SERVER_URL/$ACTION_REPOSITORY/releases/download/v$version
fi

get() {
  curl --fail --silent --show-error --location --retry 3 --connect-timeout 20 --max-time 300 \
    --output "$1" "${url%/}/$1"
}

download() (
  mkdir -p "$folder/bin" && cd "$folder/bin" || exit
  trap 'rm -f "$archive" "$archive.sha256"' EXIT
  get "$archive.sha256" && get "$archive" || exit
  read -r expected _ <"$archive.sha256"
  read -r actual _ < <(sha256 "$archive")
  if [[ $actual != "$expected" ]]; then
    echo "::warning title=stryker-bot::$archive does not match its checksum, and is not used"
    exit 1
  fi
  tar -xzf "$archive" "stryker-bot$suffix" && binary_runs
)

source_digest() (
  cd "$source_folder" || exit
  find Cargo.toml Cargo.lock src -type f | LC_ALL=C sort | while IFS= read -r file; do
    sha256 "$file"
  done | sha256 | cut -c 1-32
)

if [[ -n $url ]] && download; then
  echo "done=true" >>"$GITHUB_OUTPUT"
else
  echo "No usable release binary of stryker-bot $version for $platform; using its source."
  {
    echo "done=false"
    echo "folder=$folder"
    echo "cache-key=stryker-bot-$platform-${ImageOS:-any}-$(source_digest)"
  } >>"$GITHUB_OUTPUT"
fi
