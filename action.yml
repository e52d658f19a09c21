name: stryker-bot
description: Verifies the JML contracts of changed Java methods and suggests fixes on the pull request.
branding:
  icon: check-circle
  color: green

inputs:
  token:
    description: Reads the pull request and posts the review, for which it needs `pull-requests` set to `write`.
    default: ${{ github.token }}
  args:
    description: More arguments for `stryker-bot github`, separated by white space. Quotes have no meaning.
    default: ""
  fail-on:
    description: What fails the step, one of `violation`, `inconclusive` and `never`. Overrides stryker.yml.
    default: ""
  comment:
    description: With `false`, the findings show only as annotations and in the job summary.
    default: "true"
  shard:
    description: "`I/N` checks the Ith of N shares of the methods, and posts nothing."
    default: ""
  reports:
    description: JSON reports, or folders of them, one a line. They are posted in place of a scan.
    default: ""
  working-directory:
    description: The folder that holds stryker.yml, within the repository to check.
    default: .
  release-url:
    description: The URL of a folder of release archives. By default, this version's release in the action's own repository.
    default: ""

outputs:
  violations:
    description: How many methods break their contracts.
    value: ${{ steps.run.outputs.violations }}
  fixes:
    description: How many fixes were found.
    value: ${{ steps.run.outputs.fixes }}
  verified:
    description: How many methods hold within their bounds.
    value: ${{ steps.run.outputs.verified }}
  inconclusive:
    description: How many methods were not decided.
    value: ${{ steps.run.outputs.inconclusive }}
  errors:
    description: How many methods or files could not be read.
    value: ${{ steps.run.outputs.errors }}
  review:
    description: What became of the review, one of `posted`, `unchanged`, `skipped`, `refused` and `failed`.
    value: ${{ steps.run.outputs.review }}
  report:
    description: The path of the JSON report.
    value: ${{ steps.run.outputs.report }}
  sarif:
    description: The path of the SARIF report.
    value: ${{ steps.run.outputs.sarif }}

runs:
  using: composite
  steps:
    - name: Download stryker-bot
      id: download
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/action/download.sh"
      env:
        ACTION_REPOSITORY: ${{ github.action_repository }}
        INPUT_RELEASE_URL: ${{ inputs.release-url }}

    - name: Restore an earlier build
      if: steps.download.outputs.done == 'false'
      uses: actions/cache/restore@v5
      with:
        path: ${{ steps.download.outputs.folder }}
        key: ${{ steps.download.outputs.cache-key }}

    - name: Build stryker-bot
      id: build
      if: steps.download.outputs.done == 'false'
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/action/build.sh"

    # Saved at once: the cache action's own last step does not run after a finding fails the job.
    - name: Keep the build
      if: steps.build.outputs.built == 'true'
      uses: actions/cache/save@v5
      with:
        path: ${{ steps.download.outputs.folder }}
        key: ${{ steps.download.outputs.cache-key }}

    - name: Run stryker-bot
      id: run
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      run: bash "$GITHUB_ACTION_PATH/action/run.sh"
      env:
        GITHUB_TOKEN: ${{ inputs.token }}
        INPUT_ARGS: ${{ inputs.args }}
        INPUT_COMMENT: ${{ inputs.comment }}
        INPUT_FAIL_ON: ${{ inputs.fail-on }}
        INPUT_REPORTS: ${{ inputs.reports }}
        INPUT_SHARD: ${{ inputs.shard }}
