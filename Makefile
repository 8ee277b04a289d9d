# Each target installs the Debian packages that it lacks, then drives CMake. See docs/building.md.

JOBS ?= $(shell scripts/job-count)
CMAKE_FLAGS ?=
FUZZ ?= $(notdir $(wildcard tests/fuzz/seeds/*))
FUZZ_SECONDS ?= 600

INSTALL = scripts/install-packages
CONFIGURE = cmake --preset release $(CMAKE_FLAGS)
BUILD = cmake --build build --parallel $(JOBS)
SOURCES = $(sort $(shell find $(wildcard apps bench python src tests) -name '*.cpp' -o -name '*.hpp'))
SCRIPTS = apps/viewer/bundle.mjs eslint.config.mjs \
  $(sort $(shell find apps bench tests -name '*.ts'))
STYLES = $(sort $(shell find apps -name '*.css'))
NPM = node_modules/.bin
PLUGIN = scripts/tidy/own_code.cpp
PLUGIN_FLAGS = -std=c++17 -isystem "$$(llvm-config-16 --includedir)"
TIDY = clang-tidy-16 --quiet --extra-arg=-fno-caret-diagnostics \
  --load=build/own_code.so --checks=moldwright-own-code-only

.PHONY: build demo python test fuzz package bench lint format
.NOTPARALLEL:

build:
	@$(INSTALL) build
	$(CONFIGURE)
	$(BUILD) --target moldwright

demo: build
	build/moldwright build examples/chain.mold --into build/demo
	@echo
	@echo "The program, the meshes and a picture of each stage are in $(CURDIR)/build/demo"

python:
	@$(INSTALL) build
	$(CONFIGURE)
	$(BUILD) --target moldwright_python
	@echo "To import it: PYTHONPATH=$(CURDIR)/build/python /usr/bin/python3"

test:
	@$(INSTALL) build samples test
	$(CONFIGURE) -DMOLDWRIGHT_TESTS=ON
	$(BUILD)
	ctest --preset release --parallel $(JOBS)

fuzz:
	@$(INSTALL) build fuzz
	cmake --preset fuzz $(CMAKE_FLAGS)
	cmake --build build-fuzz --parallel $(JOBS) --target $(addprefix fuzz_,$(FUZZ))
	@for target in $(FUZZ); do \
	  mkdir -p build-fuzz/corpus/$$target && \
	  build-fuzz/tests/fuzz/fuzz_$$target -max_total_time=$(FUZZ_SECONDS) -max_len=2048 -timeout=25 \
	    $$(find tests/fuzz -name $$target.dict -printf -dict=%p) -artifact_prefix=build-fuzz/$$target- \
	    build-fuzz/corpus/$$target tests/fuzz/seeds/$$target || exit; \
	done

package:
	@$(INSTALL) build package
	$(CONFIGURE)
	$(BUILD) --target package

bench:
	@$(INSTALL) build samples test bench
	$(CONFIGURE) -DMOLDWRIGHT_BENCHMARKS=ON
	$(BUILD) --target bench/all
	@for program in build/bench/*; do \
	  if [ -f "$$program" ] && [ -x "$$program" ]; then "$$program" || exit; fi; \
	done
	MOLDWRIGHT=$(CURDIR)/build/moldwright NODE_PATH=node_modules node build/bench/viewer_bench.cjs

lint:
	@$(INSTALL) build test bench format lint
	@echo "Checking the format"
	@clang-format-16 --dry-run --Werror $(SOURCES) $(PLUGIN)
	shellcheck .ci/run cmake/prerm scripts/install-packages scripts/job-count tests/*/*-test
	/usr/bin/python3 -m flake8 --max-line-length 100 --filename '*.py,*.pyi' \
	  --per-file-ignores '*.pyi:E704' bench python tests
	/usr/bin/python3 -m mypy --strict --ignore-missing-imports --cache-dir build/mypy bench
	/usr/bin/python3 -m mypy --strict --cache-dir build/mypy python/moldwright
	$(CONFIGURE) -DMOLDWRIGHT_TESTS=ON -DMOLDWRIGHT_BENCHMARKS=ON
	$(BUILD) --target npm_packages
	@$(NPM)/prettier --check $(SCRIPTS) $(STYLES)
	$(NPM)/tsc --project .
	@$(NPM)/eslint --max-warnings 0 $(SCRIPTS)
	$(CXX) $(PLUGIN_FLAGS) -shared -fPIC $(PLUGIN) -o build/own_code.so
	@$(TIDY) $(PLUGIN) -- $(PLUGIN_FLAGS)
	clang++-16 -x c++-header -std=c++20 -O1 -fPIC -fno-math-errno -ffp-contract=off \
	  -fpch-instantiate-templates scripts/tidy/common.hpp -o build/common.pch
	@echo "Running clang-tidy on $(words $(filter %.cpp,$(SOURCES))) files"
	@printf '%s\n' $(filter %.cpp,$(SOURCES)) | xargs -n 1 -P $(JOBS) $(TIDY) -p build \
	  $(addprefix --extra-arg=,-O1 -fPIC -fno-rounding-math -include-pch $(CURDIR)/build/common.pch)

format:
	@$(INSTALL) build format
	@clang-format-16 -i $(SOURCES) $(PLUGIN)
	$(CONFIGURE)
	$(BUILD) --target npm_packages
	@$(NPM)/prettier --write --log-level warn $(SCRIPTS) $(STYLES)
