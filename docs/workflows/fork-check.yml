# The first of two workflows for pull requests from forks. It cannot write to the repository.
name: stryker-bot

on: pull_request

permissions:
  contents: read
  pull-requests: read

jobs:
  contracts:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - id: bot
        uses: OWNER/stryker-bot@VERSION
        with:
          comment: false
      - uses: actions/upload-artifact@v6
        if: ${{ !cancelled() && steps.bot.outputs.report }}
        with:
          name: stryker-bot-report
          path: ${{ steps.bot.outputs.report }}
          overwrite: true
