# This workflow is checked against GitHub's schema by the tests. It has not been run on GitHub.
name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    # Debian 12 has the versions that the manual names: Wine 8 and LibreOffice 7.4.
    container:
      image: python:3.11-bookworm
      # --init removes ended processes. The capabilities let a test cut its PC off the network.
      options: --init --cap-add=SYS_ADMIN --cap-add=NET_ADMIN
    steps:
      - uses: actions/checkout@v5
      - run: bash .ci/run

  windows:
    runs-on: windows-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - name: Test
        # Without CI, the tests that need LibreOffice or Wine are skipped, and do not fail.
        shell: bash
        run: env -u CI python .tools/run.py test
      - name: Build the zip for Windows
        if: ${{ !cancelled() }}
        run: python .tools/run.py package
      - name: Install from the zip
        if: ${{ !cancelled() }}
        shell: cmd
        run: |
          mkdir unzipped
          for %%Z in (dist\*-windows.zip) do tar -xf "%%Z" -C unzipped
          call unzipped\install.cmd < nul
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: orbstat_xl-windows
          path: dist/*-windows.zip
          if-no-files-found: error
