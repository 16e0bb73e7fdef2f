version: "2"

run:
  build-tags: [e2e]

linters:
  default: standard
  enable: [depguard, errorlint, gocritic, misspell, nilerr, noctx, revive, unconvert, unparam, usestdlibvars]
  settings:
    revive:
      enable-default-rules: true
      rules:
        # The test harness reads as a small language.
        - name: dot-imports
          arguments:
            - allowedPackages: [terraform-provider-ghroles/internal/dev/tftest]
    staticcheck:
      dot-import-whitelist: [terraform-provider-ghroles/internal/dev/tftest]
    depguard:
      rules:
        access-is-pure:
          files: ["**/internal/access/*.go"]
          deny:
            - { pkg: terraform-provider-ghroles, desc: imports point toward access }
            - { pkg: net, desc: access is pure }
            - { pkg: os, desc: access is pure }
        stand-in-is-independent:
          files: ["**/internal/dev/fakegithub/*.go"]
          deny:
            - { pkg: terraform-provider-ghroles, desc: the stand-in must not share the provider's rules }
        one-go-github:
          files: ["!**/internal/github/*.go"]
          deny:
            - { pkg: github.com/google/go-github, desc: only internal/github talks to GitHub }
        github-knows-only-access:
          files: ["**/internal/github/*.go", "!**/*_test.go"]
          list-mode: lax
          allow: [terraform-provider-ghroles/internal/access]
          deny:
            - { pkg: terraform-provider-ghroles, desc: imports point toward access }
        commands-know-no-plugin:
          files: ["**/internal/cli/*.go", "**/internal/cli/review/*.go", "**/internal/cli/drift/*.go", "**/internal/cli/export/*.go", "**/internal/effective/*.go", "**/internal/cli/input/*.go", "**/internal/cli/report/*.go", "!**/*_test.go"]
          deny:
            - { pkg: terraform-provider-ghroles/internal/provider, desc: imports point toward access }
            - { pkg: github.com/hashicorp/terraform-plugin, desc: Terraform glue belongs in internal/provider }
        stand-in-is-not-released:
          files: ["!**/*_test.go", "!**/internal/dev/tftest/*.go", "!**/internal/dev/demo/*.go", "!**/internal/dev/bench/*.go", "!**/internal/dev/contract/*.go"]
          deny:
            - { pkg: terraform-provider-ghroles/internal/dev/fakegithub, desc: the stand-in stays out of the released binary }
            - { pkg: terraform-provider-ghroles/internal/dev/tftest, desc: the harness stays out of the released binary }

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [terraform-provider-ghroles]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
