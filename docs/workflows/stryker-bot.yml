name: stryker-bot

on:
  pull_request:
  merge_group:

permissions:
  contents: read
  pull-requests: write

# Runs for one pull request take turns.
concurrency: stryker-bot-${{ github.ref }}

jobs:
  contracts:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: OWNER/stryker-bot@VERSION
