name: Release

on:
  push:
    tags: ["v[0-9]+.[0-9]+.[0-9]+"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  check:
    uses: ./.github/workflows/ci.yml

  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The oldest images, for the oldest C library.
          - { runner: ubuntu-22.04, toolchain: "1.95" }
          - { runner: ubuntu-22.04-arm, toolchain: "1.95" }
          - { runner: macos-15, toolchain: "1.95" }
          - { runner: macos-15-intel, toolchain: "1.95" }
          # The solvers include POSIX headers, which MinGW has and MSVC lacks.
          - { runner: windows-latest, toolchain: 1.95-x86_64-pc-windows-gnu }
    runs-on: ${{ matrix.runner }}
    # A Windows build that fails does not hold back the others.
    continue-on-error: ${{ matrix.runner == 'windows-latest' }}
    timeout-minutes: 60
    env:
      RUSTUP_TOOLCHAIN: ${{ matrix.toolchain }}
      # Built into the binary, for the workflow that `stryker-bot init` writes.
      STRYKER_ACTION_REPOSITORY: ${{ github.repository }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - name: The tag is the version in Cargo.toml
        run: source action/common.sh && test "$GITHUB_REF_NAME" = "v$version"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      # Kissat packs its bit fields as GCC does elsewhere.
      - if: runner.os == 'Windows'
        run: echo CFLAGS=-mno-ms-bitfields >>"$GITHUB_ENV"
      - run: cargo build --release --locked
      - run: bash action/package.sh target/release dist
      - name: Try the archive
        run: |
          mkdir unpacked && tar -xzf dist/*.tar.gz -C unpacked
          unpacked/stryker-bot scan examples --fail-on never --format json --output tried.json
          grep -q '"fixed"' tried.json
      - name: Try the action with the archive
        if: runner.os != 'Windows'
        uses: ./
        with:
          release-url: file://${{ github.workspace }}/dist
      - uses: actions/upload-artifact@v6
        with:
          name: dist-${{ matrix.runner }}
          path: dist

  publish:
    needs: [check, build]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          pattern: dist-*
          merge-multiple: true
          path: dist
      - run: gh release create "$GITHUB_REF_NAME" dist/* --verify-tag --generate-notes
        env:
          GH_REPO: ${{ github.repository }}
          GH_TOKEN: ${{ github.token }}
