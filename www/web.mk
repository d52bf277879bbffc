# The browser lab's targets. The Makefile includes this file, so paths are from the repository's root.

WEB_TOOL := scripts/web-tool.sh
WEB_BIN := $(CURDIR)/www/node_modules/.bin
WASM_TARGET := --package nurad-web --target wasm32-unknown-unknown
PLAYWRIGHT = cd tests/browser && ../../$(WEB_TOOL) $(1) npx playwright test --project
WEB_PORT ?= 8080

.PHONY: wasm package site web test-web lint-web bench-web pictures

%/node_modules/.package-lock.json: %/package-lock.json
	@echo "Installing the npm packages of $*"
	$(WEB_TOOL) node npm ci --prefix $* --loglevel=error

wasm:
	$(WEB_TOOL) wasm-pack --log-level warn build web --profile web --target web --mode force --no-opt \
		--out-dir ../www/generated

package: wasm ## Pack the solver for npm, as runs/nurad-web-VERSION.tgz
	mkdir -p runs
	$(WEB_TOOL) node npm pack ./www/generated --pack-destination runs --loglevel=error

site: wasm www/node_modules/.package-lock.json ## Build the browser lab into www/dist
	$(WEB_TOOL) node $(WEB_BIN)/vite build www --logLevel warn

web: site ## Serve the browser lab at http://localhost:8080/
	$(WEB_TOOL) node $(WEB_BIN)/vite preview www --port $(WEB_PORT) --strictPort

test-web bench-web pictures lint-web: tests/browser/node_modules/.package-lock.json

test-web: build site ## Test the browser lab in Chromium and Firefox, against the native digests
	$(call PLAYWRIGHT,browsers) tests

bench-web: build site ## Time WebAssembly against one native core
	$(call PLAYWRIGHT,chromium) benchmark

pictures: build site ## Draw the gallery's missing pictures, and the README's if that is missing
	$(call PLAYWRIGHT,chromium) pictures

lint-web: wasm www/node_modules/.package-lock.json
	$(WEB_TOOL) cargo clippy --no-deps $(WASM_TARGET) -- -D warnings
	$(WEB_TOOL) node $(WEB_BIN)/tsc --project www
	$(WEB_TOOL) node $(WEB_BIN)/tsc --project www/src/offline
	$(WEB_TOOL) node $(WEB_BIN)/tsc --project tests/browser
	$(WEB_TOOL) node $(WEB_BIN)/eslint --config www/eslint.config.js --max-warnings 0 www tests/browser
	$(WEB_TOOL) node $(WEB_BIN)/prettier --config www/.prettierrc --check www tests/browser web/example web/src
	$(WEB_TOOL) actionlint .github/workflows/*.yml
