name: Set up ghroles
description: >-
  Installs the provider for some configurations, and puts its command on PATH.
  It takes the release at this action's ref, and builds the action's own checkout if there is none.

inputs:
  folder:
    description: The configuration's folder, or several, one on each line.
    default: .
  version:
    description: A release to install, which must exist. By default, the ref at which this action is used.
    default: ""
  repository:
    description: The owner/name that has the releases. By default, this action's.
    default: ""
  api-url:
    description: The root of the REST API that serves that repository, such as https://api.github.com.
    default: ${{ github.api_url }}
  token:
    description: A token that can read that repository's contents. A build needs none.
    default: ${{ github.token }}
  cache:
    description: Whether a build is kept in the Actions cache, to which every workflow of the branch can write.
    default: "true"

runs:
  using: composite
  steps:
    - id: choice
      shell: bash
      env:
        VERSION: ${{ inputs.version }}
        REPOSITORY: ${{ inputs.repository }}
        ACTION_REF: ${{ github.action_ref }}
        ACTION_REPOSITORY: ${{ github.action_repository }}
        API_URL: ${{ inputs.api-url }}
        TOKEN: ${{ inputs.token }}
      run: bash "$GITHUB_ACTION_PATH/choose.sh"

    # The cache of setup-go is no use here: it makes its key only from files in the workspace.
    - id: cache
      if: steps.choice.outputs.build == 'true' && inputs.cache == 'true'
      uses: actions/cache/restore@v6
      with:
        path: ${{ steps.choice.outputs.folder }}
        key: ${{ steps.choice.outputs.key }}
    - if: steps.choice.outputs.build == 'true' && steps.cache.outputs.cache-hit != 'true'
      uses: actions/setup-go@v7
      with:
        go-version: ${{ steps.choice.outputs.go }}
        cache: false
    - if: steps.choice.outputs.build == 'true' && steps.cache.outputs.cache-hit != 'true'
      shell: bash
      env:
        BIN: ${{ steps.choice.outputs.folder }}
      run: bash "$GITHUB_ACTION_PATH/build.sh"
    # Saved at once: at the job's end, the pull request's code has run, and a failed review would save nothing.
    - if: steps.choice.outputs.build == 'true' && inputs.cache == 'true' && steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v6
      with:
        path: ${{ steps.choice.outputs.folder }}
        key: ${{ steps.choice.outputs.key }}

    - shell: bash
      env:
        FOLDER: ${{ inputs.folder }}
        VERSION: ${{ steps.choice.outputs.version }}
        BIN: ${{ steps.choice.outputs.folder }}
        ZIP: ${{ steps.choice.outputs.zip }}
      run: bash "$GITHUB_ACTION_PATH/install.sh"
