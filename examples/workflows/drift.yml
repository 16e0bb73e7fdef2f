# `export --actions` writes this file. By hand, copy it to .github/workflows/, and fill in each OWNER and REF.
# Fails on drift or on a plan with changes. The run's summary holds the report.
#
# It writes nothing, but its plan needs the writer's token: GitHub shows a reader no bypass actors or merge settings.
name: Access drift

on:
  schedule:
    - cron: "17 6 * * *"
  workflow_dispatch:

permissions: { contents: read }

env:
  # One folder on each line, as in review.yml and apply.yml. A grant that none of them has counts as unmanaged.
  GHROLES_FOLDERS: |
    .

jobs:
  drift:
    runs-on: ubuntu-latest
    environment: ghroles-apply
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
      # Add a step here that signs in to your state's backend, to read only.
      - uses: OWNER/terraform-provider-ghroles/.github/actions/drift@REF
        with:
          token: ${{ steps.app.outputs.token }}
          write-token: ${{ steps.writer.outputs.token }}
          # The state of integrations/github does not record its organization.
          organization: ${{ github.repository_owner }}
          folder: ${{ env.GHROLES_FOLDERS }}
          accept: .ghroles-accepted
