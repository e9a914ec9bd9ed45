name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        node: ["24"]
        include:
          - os: ubuntu-latest
            node: "20.19"
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    defaults:
      run:
        shell: bash
    steps:
      # The formatter and the examples in the docs want the line ends as they are committed.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - run: npm ci --include=dev --ignore-scripts --no-audit --no-fund

      - name: Add a virtual screen, and let a downloaded Chrome have its sandbox
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update -qq
          sudo apt-get install -qq -y --no-install-recommends xvfb xdotool xclip
          sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0

      # The runners' own Chrome is branded, and so ignores the --load-extension that the tests use.
      - name: Install Chrome for Testing
        run: |
          path=$(npx --no -- browsers install chrome@stable --path "$RUNNER_TEMP/browsers" --format '{{path}}')
          echo "BROWSER_BIN=$path" >> "$GITHUB_ENV"

      - run: npm run lint
      - run: npm run typecheck
      - run: npm test
