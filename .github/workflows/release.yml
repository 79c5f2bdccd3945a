# On a tag such as v1.2.3, attaches the npm tarball, the site's zip and the wheel to a GitHub release.
# Nothing goes to npm or PyPI.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: write

jobs:
  release:
    # The runner comes with rustup, Python, Chrome and Firefox.
    runs-on: ubuntu-latest
    steps:
      # Pinned, so that a lint which is newer than the code cannot block a release.
      - run: rustup default 1.95.0
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: npm run release -- --tag "$GITHUB_REF_NAME"
      - run: npm test
      - run: gh release create "$GITHUB_REF_NAME" build/release/* --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
