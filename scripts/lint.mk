# Linters on all code; the compilers' warnings and mypy on the source alone.

FILES ?= $(shell find reference-impl diff fuzz packaging scripts .ci -type f ! -name '*.pyc')
LINT_C = $(filter %.c,$(FILES))
LINT_SHELL = $(shell grep -lsE '^.!/.*[/ ](ba)?sh$$' $(FILES) /dev/null) $(filter %.bash,$(FILES))
without_tests = $(foreach file,$(1),$(if $(findstring /tests/,$(file)),,$(file)))
# Runs the command $(2), in which {} stands for a file, on each file of $(1).
each = printf '%s\n' $(1) | xargs -r -P $(CORES) -I {} $(2)
STRICT = $(DIALECT) $(INCLUDES) $(WARNINGS) -Werror -fsyntax-only

.PHONY: lint format

lint: ## run the linters and type checkers (FILES=FILE... picks some)
	scripts/setup lint
	$(call each,$(filter %.c %.h,$(FILES)),clang-format --dry-run --Werror {})
	$(call each,$(call without_tests,$(LINT_C)),gcc $(STRICT) {})
	$(call each,$(call without_tests,$(LINT_C)),clang $(STRICT) {})
	$(call each,$(LINT_C),clang-tidy --quiet {} -- $(DIALECT) $(INCLUDES) -fno-caret-diagnostics)
	printf '%s\n' $(LINT_SHELL) | xargs -r shellcheck
	printf '%s\n' $(call without_tests,$(filter %.py,$(FILES))) | \
	    xargs -r mypy --strict --no-error-summary --cache-dir $(BUILD)/mypy
	echo 'lint: clean'

format: ## lay out the C sources as `make lint` wants them
	scripts/setup lint
	$(call each,$(filter %.c %.h,$(FILES)),clang-format -i {})
