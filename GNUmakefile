NAME    := terraform-provider-ghroles
ADDRESS := terraform.local/ghroles/ghroles
VERSION := $(shell sed -n 's/^const version = "\(.*\)"/\1/p' main.go)
LDFLAGS := -s -w

BUILD := $(CURDIR)/.build
BIN   := $(BUILD)/bin
export PATH := $(PATH):$(BIN)

TERRAFORM_VERSION := 1.11.4
OPENAPI_VERSION   := 24.0.0
GRAPHQL_VERSION   := 16.0.0
DESCRIPTIONS      := $(BUILD)/descriptions-$(OPENAPI_VERSION)-$(GRAPHQL_VERSION)

ifeq ($(OS),Windows_NT)
PLUGINS ?= $(APPDATA)/terraform.d/plugins
else
PLUGINS ?= $(HOME)/.terraform.d/plugins
endif
PLUGIN = $(PLUGINS)/$(ADDRESS)/$(VERSION)/$(shell go env GOOS)_$(shell go env GOARCH)/$(NAME)_v$(VERSION)$(shell go env GOEXE)

.PHONY: build install demo test testacc model mutate contract e2e bench lint docs docs-check dist release clean terraform

build:
	go build -ldflags '$(LDFLAGS)' -o '$(BIN)/' .

install:
	go build -ldflags '$(LDFLAGS)' -o '$(PLUGIN)' .
	go install -ldflags '$(LDFLAGS)' .
	@echo 'Installed the provider in $(PLUGINS), and the command in $(or $(shell go env GOBIN),$(shell go env GOPATH)/bin).'
	@echo 'Where an earlier build of $(VERSION) was used, delete its entry from .terraform.lock.hcl and run terraform init again.'

demo: terraform
	@go run ./internal/dev/demo '$(BUILD)/access.html'

# The tests record their traffic for the contract check. TESTFLAGS=-race adds the race detector.
test: terraform
	rm -rf '$(BUILD)/traffic' && mkdir -p '$(BUILD)/traffic'
	GHROLES_TRAFFIC='$(BUILD)/traffic' go test -count=1 -timeout=60m $(TESTFLAGS) ./...

testacc: terraform
	@test -n "$$GITHUB_OWNER$$GITHUB_ORGANIZATION" || { echo 'Set GITHUB_OWNER, credentials, GHROLES_TEST_TEAM and GHROLES_TEST_USER: see docs/guides/contributing.md.' >&2; exit 1; }
	go test -count=1 -timeout=30m -p=1 -v ./internal/dev/probe ./internal/provider -run '^(TestProbes|TestLifecycle)$$' -live

CHECKS ?= 200
SEED   ?= 0
model: terraform
	go test -count=1 -timeout=0 ./internal/provider ./internal/cli ./internal/review/rate -run 'TestModel|TestReviewPredicts|TestAccessAgrees|TestDriftFinds' -rapid.checks=$(CHECKS) -rapid.seed=$(SEED)

# By default, the packages that depguard's rule "pure" names, the reader of plans, and the writer of reports.
PURE     := $(addprefix ./,$(shell sed -n '/^ *pure:/,/deny:/p' .golangci.yml | grep -o 'internal/[a-z/]*[a-z]'))
PACKAGES ?= $(PURE) ./internal/terraform/... ./internal/textfile ./internal/report
mutate: terraform
	go run ./internal/dev/mutate $(PACKAGES)

contract: test $(DESCRIPTIONS)
	go run ./internal/dev/contract '$(DESCRIPTIONS)' '$(BUILD)/traffic'

e2e: terraform dist $(BIN)/actionlint $(BIN)/opa
	GHROLES_VERSION=$(VERSION) go test -count=1 -timeout=30m -tags=e2e ./internal/dev/e2e

# BENCH takes options and parts, such as BENCH='-large-runs=3 large'. The parts: plan, input, scaling, large, access, repositories, drift.
bench: terraform
	@go run ./internal/dev/bench $(BENCH)

lint: $(BIN)/golangci-lint
	go build ./...
	go vet -tags=e2e ./...
	go mod tidy -diff
	'$(BIN)/golangci-lint' run

docs: terraform $(BIN)/tfplugindocs
	go run ./internal/dev/manual

docs-check: terraform $(BIN)/tfplugindocs
	go run ./internal/dev/manual -check

dist: $(BIN)/goreleaser
	VERSION=$(VERSION) '$(BIN)/goreleaser' release --config internal/dev/release/goreleaser.yml --clean --snapshot --skip=sign --timeout 60m
	cp internal/dev/release/manifest.json 'dist/$(ADDRESS)/$(NAME)_$(VERSION)_manifest.json'

# For the tag workflow: needs GPG_FINGERPRINT and GITHUB_TOKEN.
release: $(BIN)/goreleaser
	@git tag --points-at HEAD | grep -qxF 'v$(VERSION)' || { echo 'main.go has the version $(VERSION), so the tag must be v$(VERSION).' >&2; exit 1; }
	'$(BIN)/goreleaser' release --config internal/dev/release/goreleaser.yml --clean --timeout 60m

clean:
	rm -rf '$(BUILD)' dist

terraform:
	@command -v "$${TF_ACC_TERRAFORM_PATH:-terraform}" >/dev/null || { test -z "$$TF_ACC_TERRAFORM_PATH" && \
		$(MAKE) --no-print-directory '$(BIN)/hc-install' && '$(BIN)/hc-install' install -version $(TERRAFORM_VERSION) -path '$(BIN)' terraform; } || \
		{ echo 'No Terraform found. Put version 1.8 or later on PATH, or name one in TF_ACC_TERRAFORM_PATH.' >&2; exit 1; }

# Each tool has a module of its own, so that their dependencies cannot clash.
$(BIN)/%: internal/dev/tools/%/go.mod
	go build -C internal/dev/tools/$* -o '$@' tool

$(DESCRIPTIONS):
	rm -rf '$@.tmp' && mkdir -p '$@.tmp'
	cd '$@.tmp' && npm pack --silent @octokit/openapi@$(OPENAPI_VERSION) && \
		tar -xzf *.tgz --strip-components=2 package/generated/ghec.json package/generated/ghes-3.17.json && rm *.tgz
	cd '$@.tmp' && npm pack --silent @octokit/graphql-schema@$(GRAPHQL_VERSION) && \
		tar -xzf *.tgz --strip-components=1 package/schema.graphql && rm *.tgz
	mv '$@.tmp' '$@'
