#!/usr/bin/env bash
# Turns the action's inputs into arguments. None of them is ever read as shell code.
# shellcheck source=action/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

command=("$binary" github "--comment=${INPUT_COMMENT:-true}")
[[ -z ${INPUT_FAIL_ON:-} ]] || command+=("--fail-on=$INPUT_FAIL_ON")
[[ -z ${INPUT_SHARD:-} ]] || command+=("--shard=$INPUT_SHARD")
while read -r report; do
  [[ -z $report ]] || command+=("--report=$report")
done <<<"${INPUT_REPORTS:-}"

set -o noglob
for argument in ${INPUT_ARGS:-}; do
  command+=("$argument")
done
exec "${command[@]}"
