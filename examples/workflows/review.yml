# Copy to .github/workflows/ in the repository that holds the roles. It needs the variables
# GHROLES_REPOSITORY (owner/name of the provider's releases), GHROLES_VERSION and
# GHROLES_READER_APP_ID, the secret GHROLES_READER_KEY, and read access to your state.
# A plan runs the pull request's code, so that App must be able to read and nothing more.
name: Access review

on: pull_request

permissions: {}

concurrency:
  group: access-review-${{ github.event.pull_request.number }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

jobs:
  # Make this job a required check. On a fork it fails, because forks get no secrets.
  review:
    runs-on: ubuntu-latest
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: hashicorp/setup-terraform@v3
        with:
          terraform_wrapper: false
      - name: Install the provider and its command
        env:
          GH_TOKEN: ${{ github.token }}
          RELEASES: ${{ vars.GHROLES_REPOSITORY }}
          VERSION: ${{ vars.GHROLES_VERSION }}
        run: |
          mkdir -p ~/.terraform.d/plugins/terraform.local/ghroles/ghroles "$RUNNER_TEMP/bin"
          cd ~/.terraform.d/plugins/terraform.local/ghroles/ghroles
          gh release download "v$VERSION" --repo "$RELEASES" --pattern "*_linux_amd64.zip" --pattern "*_SHA256SUMS"
          sha256sum --check --ignore-missing ./*_SHA256SUMS
          unzip -p ./*_linux_amd64.zip "terraform-provider-ghroles_v*" > "$RUNNER_TEMP/bin/terraform-provider-ghroles"
          chmod +x "$RUNNER_TEMP/bin/terraform-provider-ghroles"
          echo "$RUNNER_TEMP/bin" >> "$GITHUB_PATH"
      - name: Plan and review
        env:
          GITHUB_APP_ID: ${{ vars.GHROLES_READER_APP_ID }}
          GITHUB_APP_PEM_FILE: ${{ secrets.GHROLES_READER_KEY }}
        run: |
          terraform init -input=false
          terraform plan -input=false -lock=false -out=tfplan
          terraform show -json tfplan > plan.json
          terraform-provider-ghroles review plan.json --format markdown --fail-on high > "$RUNNER_TEMP/review.md"
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: review
          path: ${{ runner.temp }}/review.md
          retention-days: 1

  # The only job that can write, and it runs none of the pull request's code.
  comment:
    needs: review
    if: ${{ !cancelled() && github.event.pull_request.head.repo.full_name == github.repository }}
    runs-on: ubuntu-latest
    permissions:
      pull-requests: write
    steps:
      - uses: actions/download-artifact@v5
        continue-on-error: true
        with:
          name: review
      - name: Post or update the comment
        env:
          GH_TOKEN: ${{ github.token }}
          NUMBER: ${{ github.event.pull_request.number }}
        run: |
          # An earlier all-clear must not stand for a commit that could not be reviewed.
          if [ ! -s review.md ]; then
            echo "The access review failed; see the workflow's log. <!-- ghroles-review -->" > review.md
          fi
          id=$(gh api --paginate "repos/$GITHUB_REPOSITORY/issues/$NUMBER/comments" --jq '
            .[] | select(.user.login == "github-actions[bot]" and (.body | split("\n")[0] | contains("<!-- ghroles-review -->"))) | .id' | tail -n 1)
          if [ -n "$id" ]; then
            gh api --silent --method PATCH "repos/$GITHUB_REPOSITORY/issues/comments/$id" --field body=@review.md
          else
            gh api --silent --method POST "repos/$GITHUB_REPOSITORY/issues/$NUMBER/comments" --field body=@review.md
          fi
