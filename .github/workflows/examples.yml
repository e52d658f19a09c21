name: The action on the examples

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  examples:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - run: |
          echo "include: [/examples]" >stryker.yml
      # The examples are faulty on purpose, so the findings are the expected result.
      - id: bot
        uses: ./
        with:
          args: --all
          comment: false
          fail-on: never
      - name: Faults were found and fixed
        run: test "$FIXES" -gt 0 && test "$ERRORS" -eq 0
        env:
          FIXES: ${{ steps.bot.outputs.fixes }}
          ERRORS: ${{ steps.bot.outputs.errors }}
