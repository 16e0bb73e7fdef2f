# `export --actions` writes this file. By hand, copy it to .github/workflows/, and fill in each OWNER and REF.
# Reviews each pull request. A plan runs the pull request's code, so nothing that it gets may be able to write.
#
# Authors can accept their own findings unless CODEOWNERS gives .ghroles-accepted and .github/ to your security team,
# under the ruleset that setup.sh puts on the default branch.
name: Access review

on:
  pull_request:
  merge_group:

permissions: {}

concurrency:
  group: access-review-${{ github.event.pull_request.number || github.ref }}
  cancel-in-progress: true

env:
  # One folder on each line, as in apply.yml and drift.yml. Use no matrix: its jobs share one output.
  GHROLES_FOLDERS: |
    .

jobs:
  # Make this job a required check. Give it no condition, because a skipped job counts as passed.
  review:
    runs-on: ubuntu-latest
    permissions: { contents: read }
    env:
      HAS_KEY: ${{ secrets.GHROLES_READER_KEY != '' }}
    outputs:
      review: ${{ steps.review.outputs.packed }}
    steps:
      - uses: actions/checkout@v7
        with: { persist-credentials: false }
      - uses: hashicorp/setup-terraform@v4
        with: { terraform_wrapper: false }
      # Forks and Dependabot get no key. The review then fails, and says what to do.
      - uses: actions/create-github-app-token@v3
        id: app
        if: env.HAS_KEY == 'true'
        with:
          client-id: ${{ vars.GHROLES_READER_CLIENT_ID }}
          private-key: ${{ secrets.GHROLES_READER_KEY }}
          owner: ${{ github.repository_owner }}
      - uses: OWNER/terraform-provider-ghroles/.github/actions/setup@REF
        with:
          folder: ${{ env.GHROLES_FOLDERS }}
      # Add a step here that signs in to your state's backend, to read only.
      - uses: OWNER/terraform-provider-ghroles/.github/actions/review@REF
        id: review
        with:
          token: ${{ steps.app.outputs.token }}
          folder: ${{ env.GHROLES_FOLDERS }}
          accept: .ghroles-accepted
          options: --max-losses 10

  # The only job that can write, and it runs none of the pull request's code.
  comment:
    needs: review
    if: ${{ !cancelled() && github.event.pull_request.head.repo.full_name == github.repository }}
    runs-on: ubuntu-latest
    permissions: { pull-requests: write }
    steps:
      - uses: OWNER/terraform-provider-ghroles/.github/actions/comment@REF
        with:
          review: ${{ needs.review.outputs.review }}
          folder: ${{ env.GHROLES_FOLDERS }}
