# `export --actions` writes this file. By hand, copy it to .github/workflows/, and fill in each OWNER and REF.
# After a merge, plans again with a refresh, reviews that plan, and applies it only if the review passes.
#
# Keep GHROLES_WRITER_KEY in the environment ghroles-apply and nowhere else, and let only the default branch use that
# environment. Any other branch could otherwise take the key with a workflow of its own.
name: Access apply

on:
  push:
    branches: ["**"]
  workflow_dispatch:

permissions: {}

env:
  # One folder on each line, as in review.yml and drift.yml.
  GHROLES_FOLDERS: |
    .

jobs:
  apply:
    if: github.ref == format('refs/heads/{0}', github.event.repository.default_branch)
    runs-on: ubuntu-latest
    environment: ghroles-apply
    permissions: { contents: read }
    # Two applies never overlap, and none is cancelled part-way.
    concurrency:
      group: access-apply
      cancel-in-progress: false
    env:
      HAS_KEYS: ${{ secrets.GHROLES_READER_KEY != '' && secrets.GHROLES_WRITER_KEY != '' }}
    steps:
      - uses: actions/checkout@v7
        with: { persist-credentials: false }
      - uses: hashicorp/setup-terraform@v4
        with: { terraform_wrapper: false }
      # No cache here: another workflow could put a binary into it, which would then get the token that can write.
      - uses: OWNER/terraform-provider-ghroles/.github/actions/setup@REF
        with:
          folder: ${{ env.GHROLES_FOLDERS }}
          cache: false
      - uses: actions/create-github-app-token@v3
        id: app
        if: env.HAS_KEYS == 'true'
        with:
          client-id: ${{ vars.GHROLES_READER_CLIENT_ID }}
          private-key: ${{ secrets.GHROLES_READER_KEY }}
          owner: ${{ github.repository_owner }}
      - uses: actions/create-github-app-token@v3
        id: writer
        if: env.HAS_KEYS == 'true'
        with:
          client-id: ${{ vars.GHROLES_WRITER_CLIENT_ID }}
          private-key: ${{ secrets.GHROLES_WRITER_KEY }}
          owner: ${{ github.repository_owner }}
      # Add a step here that signs in to your state's backend, to read and write.
      - uses: OWNER/terraform-provider-ghroles/.github/actions/apply@REF
        with:
          token: ${{ steps.app.outputs.token }}
          write-token: ${{ steps.writer.outputs.token }}
          folder: ${{ env.GHROLES_FOLDERS }}
          accept: .ghroles-accepted
          options: --max-losses 10
