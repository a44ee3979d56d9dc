name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    # Debian 12, whose Mesa the baselines were made with.
    container: rust:1-bookworm
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: .ci/run
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: driver-results
          path: target/drivers
          if-no-files-found: ignore

  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The oldest runners, so that the binaries ask for the oldest C library.
          - { runner: ubuntu-22.04, name: linux-x86_64 }
          - { runner: ubuntu-22.04-arm, name: linux-aarch64 }
          - { runner: windows-latest, name: windows-x86_64, ending: .exe }
          - { runner: macos-latest, name: macos-aarch64 }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    env:
      BINARY: stencilcheck-${{ matrix.name }}${{ matrix.ending }}
    steps:
      - uses: actions/checkout@v4
      - run: cargo clippy --locked --package stencilcheck --package stencilcheck-gl -- -D warnings
      - run: cargo build --locked --release --package stencilcheck
      - run: cp "target/release/stencilcheck${{ matrix.ending }}" "$BINARY"
      - name: The binary runs, and its oracle gives the committed answers
        run: '"./$BINARY" snapshot op --dir golden/snapshots'
      - uses: actions/upload-artifact@v4
        with:
          name: binary-${{ matrix.name }}
          path: ${{ env.BINARY }}
          if-no-files-found: error

  release:
    if: startsWith(github.ref, 'refs/tags/')
    needs: [ci, build]
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
    steps:
      - uses: actions/download-artifact@v4
        with:
          pattern: binary-*
          merge-multiple: true
      - run: sha256sum stencilcheck-* >SHA256SUMS
      - run: |
          gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes
          gh release upload "$GITHUB_REF_NAME" stencilcheck-* SHA256SUMS --clobber
