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
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, macos-15-intel, windows-2025, windows-11-arm]
    runs-on: ${{ matrix.runner }}
    # An older Linux than the runner's, because a binary needs at least the C library that it was built with.
    container: ${{ startsWith(matrix.runner, 'ubuntu') && 'buildpack-deps:22.04' || '' }}
    env:
      # Otherwise the binary would need Visual C++'s runtime, which a fresh Windows lacks.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -Ctarget-feature=+crt-static
      CARGO_TARGET_AARCH64_PC_WINDOWS_MSVC_RUSTFLAGS: -Ctarget-feature=+crt-static
    steps:
      - name: Install rustup in the container
        if: runner.os == 'Linux'
        run: |
          curl --proto '=https' --silent --show-error --fail https://sh.rustup.rs | sh -s -- -y --default-toolchain none
          echo "$HOME/.cargo/bin" >>"$GITHUB_PATH"
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: rustup toolchain install 1.95 --profile minimal --target wasm32-unknown-unknown && rustup default 1.95
      - run: scripts/package-vscode native
      - run: python -m pip wheel --no-deps --wheel-dir target/wheels .
        env:
          MATURIN_PEP517_ARGS: --compatibility pypi
      - name: Try the wheel
        run: python -m pip install --no-index target/wheels/*.whl && while-lsp analyze examples/tour.while
      - name: Pack the binary, since an artifact loses the permission to run it
        if: runner.os != 'Windows'
        run: tar --create --gzip --file target/while-lsp.tar.gz --directory target/release while-lsp
      - uses: actions/upload-artifact@v7
        with:
          name: while-lsp-${{ matrix.runner }}
          if-no-files-found: error
          path: |
            target/while-lsp.tar.gz
            target/release/while-lsp.exe
            target/wheels/*.whl
            target/while-lsp.vsix

  portable:
    name: Universal extension and playground
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: rustup toolchain install 1.95 --profile minimal --target wasm32-unknown-unknown && rustup default 1.95
      - run: scripts/package-vscode universal
      - run: scripts/package-web
      - uses: actions/upload-artifact@v7
        with:
          name: while-lsp-portable
          if-no-files-found: error
          path: |
            target/while-lsp-universal.vsix
            target/web
