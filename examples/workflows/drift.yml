# Copy to .github/workflows/ beside review.yml, which says what both need.
# The run fails on drift, and its summary holds the report.
name: Access drift

on:
  schedule:
    - cron: "17 6 * * *"
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  drift:
    runs-on: ubuntu-latest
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
      - name: Compare the state with the organization
        env:
          GITHUB_APP_ID: ${{ vars.GHROLES_READER_APP_ID }}
          GITHUB_APP_PEM_FILE: ${{ secrets.GHROLES_READER_KEY }}
        run: |
          terraform init -input=false
          terraform show -json > state.json
          terraform-provider-ghroles drift state.json --format markdown >> "$GITHUB_STEP_SUMMARY"
