name: ci

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: denoland/setup-deno@v2
        with:
          deno-version: 2.9.6
      - if: runner.os == 'Linux'
        run: >
          sudo apt-get update && sudo apt-get install -y apache2-utils e2fsprogs e2tools fish
          liblog4j2-java liblogback-java logrotate lz4 nats-server runit tmux zsh
      - run: deno task test
      - run: deno task compile
      - name: Run the binary
        run: |
          printf 'one\ntwo\n' > app.log
          test "$(./spoor -n1 --checkpoint state.json app.log)" = two
          echo three >> app.log && mv app.log app.log.1 && echo four > app.log
          test "$(./spoor --checkpoint state.json app.log | xargs)" = "three four"
      - if: runner.os != 'Windows'
        run: SPOOR_COMMAND=$PWD/spoor deno test --config dev.json -A --no-check tests/cli/follow_test.ts

  publish:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: test
    runs-on: ubuntu-latest
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@v4
      - uses: denoland/setup-deno@v2
        with:
          deno-version: 2.9.6
      - run: test "v$(jq -r .version deno.json)" = "$GITHUB_REF_NAME"
      - run: deno publish
