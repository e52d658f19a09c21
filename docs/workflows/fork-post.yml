# The second of two workflows for pull requests from forks. It never checks out their code.
name: stryker-bot review

on:
  workflow_run:
    workflows: [stryker-bot]
    types: [completed]

permissions:
  actions: read
  contents: read
  pull-requests: write

jobs:
  post:
    if: contains(fromJSON('["success", "failure"]'), github.event.workflow_run.conclusion)
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/download-artifact@v7
        with:
          name: stryker-bot-report
          path: ${{ runner.temp }}/reports
          run-id: ${{ github.event.workflow_run.id }}
          github-token: ${{ github.token }}
      - uses: OWNER/stryker-bot@VERSION
        with:
          reports: ${{ runner.temp }}/reports
          fail-on: never
