# `make` builds the host and the bundled plugins into bin/.

GO      ?= go
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo dev)
LDFLAGS  = -X main.version=$(VERSION)
PLUGINS := $(filter-out internal,$(notdir $(patsubst %/,%,$(wildcard plugins/*/))))

# Tools are built outside go.mod, so that they add nothing to what users download.
GOLANGCI_LINT := .tools/golangci-lint-v2.15.0/golangci-lint
BUF           := .tools/buf-v1.75.0/buf
PROTOC_GO     := .tools/protoc-gen-go-v1.36.12/protoc-gen-go
PROTOC_GRPC   := .tools/protoc-gen-go-grpc-v1.6.2/protoc-gen-go-grpc

.PHONY: build demo test lint generate clean

build:
	$(GO) build -ldflags '$(LDFLAGS)' -o bin/asqn ./host/cmd/asqn
	for name in $(PLUGINS); do \
		$(GO) build -ldflags '$(LDFLAGS)' -o bin/asqn-plugin-$$name ./plugins/$$name || exit; \
	done

demo: build
	bin/asqn run chebyquad

test:
	$(GO) test ./...

lint: $(GOLANGCI_LINT)
	$(GOLANGCI_LINT) run ./...

generate: $(BUF) $(PROTOC_GO) $(PROTOC_GRPC)
	PATH="$$PWD/$(dir $(PROTOC_GO)):$$PWD/$(dir $(PROTOC_GRPC)):$$PWD/$(dir $(BUF)):$$PATH" && \
		cd pluginapi/internal/wire && buf generate

clean:
	rm -rf bin dist

$(GOLANGCI_LINT): PACKAGE = github.com/golangci/golangci-lint/v2/cmd/golangci-lint
$(BUF):           PACKAGE = github.com/bufbuild/buf/cmd/buf
$(PROTOC_GO):     PACKAGE = google.golang.org/protobuf/cmd/protoc-gen-go
$(PROTOC_GRPC):   PACKAGE = google.golang.org/grpc/cmd/protoc-gen-go-grpc
$(GOLANGCI_LINT) $(BUF) $(PROTOC_GO) $(PROTOC_GRPC):
	GOBIN="$$PWD/$(@D)" $(GO) install $(PACKAGE)@$(patsubst .tools/$(@F)-%,%,$(@D))
