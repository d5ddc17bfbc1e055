# Every target sets up what it needs, in .venv. Only Python and make are required.
PYTHON ?= python3
BIN := .venv/bin
VENV := .venv/created
COMPILER_INSTALLED := .venv/compiler-installed
INSTALLED := .venv/all-installed
DEV_INSTALLED := .venv/dev-installed

.PHONY: demo quick test test-oldest test-newest test-on-newer test-languages test-package test-releases
.PHONY: lint format generate parsers example bench scorecard fuzz clean

demo: $(INSTALLED)
	$(BIN)/ers-wsc info examples/tape
	@mkdir -p build
	$(BIN)/ers-wsc convert examples/tape -o build/example.nc --overwrite
	$(BIN)/ers-wsc plot examples/tape -o build/example.png --overwrite --title "Synthetic example tape"

# The compiler is installed first, or each of the workers would install it over the others.
# The first argument is the folder of the Python to use, and the second may name some tests.
define run_tests
$(1)/python -c "from tools.grammar.compiler import install_compiler; install_compiler()"
$(1)/python -m pytest -n auto --dist worksteal $(2)
endef

test: $(DEV_INSTALLED)
	$(call run_tests,$(BIN))

quick: $(DEV_INSTALLED)
	$(call run_tests,$(BIN),tests/core tests/archive tests/grammars)

# Only our own dependencies are held back. The development tools are the newest that fit them.
test-oldest: $(DEV_INSTALLED)
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python build/oldest
	$(BIN)/uv pip compile --quiet --python build/oldest --resolution lowest-direct --no-deps \
		--no-header --no-annotate --extra all pyproject.toml > build/oldest/versions.txt
	@cat build/oldest/versions.txt
	$(BIN)/uv pip install --quiet --python build/oldest --constraints build/oldest/versions.txt \
		--editable ".[all]" --group dev
	$(call run_tests,build/oldest/bin)

test-newest: $(DEV_INSTALLED)
	@newer=$$($(BIN)/python -m tools.measure.newer_python) && \
		if [ -n "$$newer" ]; then $(MAKE) test-on-newer NEWER="$$newer"; fi

test-on-newer:
	$(BIN)/uv venv --quiet --clear --python "$(NEWER)" build/newest
	$(BIN)/uv pip install --quiet --python build/newest --editable ".[all]" --group dev
	$(call run_tests,build/newest/bin)

# Needs Node, a JDK with Maven, and Go. A missing toolchain fails; nothing is skipped.
LANGUAGES ?= javascript java go
test-languages: $(DEV_INSTALLED)
	ERS_WSC_LANGUAGES="$(LANGUAGES)" $(BIN)/python -m pytest -m languages

test-package: $(DEV_INSTALLED)
	$(BIN)/python -m pytest -m package

# Needs the whole git history, from which it takes the released code.
test-releases: $(DEV_INSTALLED)
	$(BIN)/python -m pytest -m releases

lint: $(DEV_INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: $(DEV_INSTALLED)
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .

generate: $(COMPILER_INSTALLED)
	$(BIN)/python -m tools.grammar.generate

TARGET ?= python
OUT ?= build/$(TARGET)/parsers
parsers: $(COMPILER_INSTALLED)
	$(BIN)/python -m tools.grammar.compiler $(TARGET) $(OUT)

example: $(INSTALLED)
	$(BIN)/python -m tools.tapes.example_tape
	$(BIN)/ers-wsc plot examples/tape -o docs/map.png --overwrite --title "Synthetic example tape"

bench: $(DEV_INSTALLED)
	$(BIN)/python -m tools.measure.bench $(BENCH_OPTIONS)

scorecard: $(DEV_INSTALLED)
	$(BIN)/python -m tools.measure.scorecard

SECONDS_TO_FUZZ ?= 600
fuzz: $(DEV_INSTALLED)
	$(BIN)/python -m pip install --quiet atheris
	$(BIN)/python -m tools.measure.fuzz $(SECONDS_TO_FUZZ)

clean:
	rm -rf .venv build dist tools/grammar/node_modules

$(VENV):
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet "pip>=25.1"
	@touch $@

$(COMPILER_INSTALLED): $(VENV) pyproject.toml
	$(BIN)/python -m pip install --quiet --group compiler
	@touch $@

$(INSTALLED): $(VENV) pyproject.toml
	$(BIN)/python -m pip install --quiet --editable ".[all]"
	@touch $@

$(DEV_INSTALLED): $(INSTALLED)
	$(BIN)/python -m pip install --quiet --group dev
	@touch $@
