name: stryker-bot

on:
  pull_request:
  merge_group:

permissions:
  contents: read
  pull-requests: read

concurrency: stryker-bot-${{ github.ref }}

jobs:
  shard:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v7
      - id: bot
        uses: OWNER/stryker-bot@VERSION
        with:
          shard: ${{ matrix.shard }}/${{ strategy.job-total }}
          fail-on: never
      - uses: actions/upload-artifact@v6
        if: ${{ !cancelled() && steps.bot.outputs.report }}
        with:
          name: stryker-bot-${{ matrix.shard }}
          path: ${{ steps.bot.outputs.report }}
          overwrite: true

  # Make this job the required check. It fails if the report of a shard is missing.
  contracts:
    needs: shard
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pull-requests: write
    steps:
      # For `fail-on` in stryker.yml.
      - uses: actions/checkout@v7
      - uses: actions/download-artifact@v7
        with:
          pattern: stryker-bot-*
          path: ${{ runner.temp }}/reports
      - uses: OWNER/stryker-bot@VERSION
        with:
          reports: ${{ runner.temp }}/reports
