# UNTRIED: this workflow has been linted, and has never run.
# It builds all that a release needs, and keeps it as artifacts of the run. It publishes nothing.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  # The extension's page can show only pictures that are on the web.
  PICTURES_URL: ${{ github.server_url }}/${{ github.repository }}/raw/${{ github.sha }}/editors/vscode

jobs:
  native:
    name: Binary, wheel and extension on ${{ matrix.runner }}
    strategy:
      fail-fast: false
      matrix:
        # An old Linux, because a binary needs at least the C library that it was built with.
        runner: [ubuntu-22.04, ubuntu-22.04-arm, macos-15, macos-15-intel, windows-2025, windows-11-arm]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: rustup toolchain install 1.95 --profile minimal --target wasm32-unknown-unknown && rustup default 1.95
      - run: scripts/package-vscode native
      - run: python -m pip wheel --no-deps --wheel-dir target/wheels .
        env:
          MATURIN_PEP517_ARGS: --compatibility pypi
      - name: Try the wheel
        run: python -m pip install --no-index target/wheels/*.whl && while-lsp analyze examples/tour.while
      - uses: actions/upload-artifact@v4
        with:
          name: while-lsp-${{ matrix.runner }}
          if-no-files-found: error
          path: |
            target/release/while-lsp
            target/release/while-lsp.exe
            target/wheels/*.whl
            target/while-lsp.vsix

  portable:
    name: Universal extension and playground
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: rustup toolchain install 1.95 --profile minimal --target wasm32-unknown-unknown && rustup default 1.95
      - run: scripts/package-vscode universal
      - run: scripts/package-web
      - uses: actions/upload-artifact@v4
        with:
          name: while-lsp-portable
          if-no-files-found: error
          path: |
            target/while-lsp-universal.vsix
            target/web
