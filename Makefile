# Each part describes itself in its own *.mk file, by adding to the lists below.
# A target followed by `## text` shows in `make help`.

VERSION := $(shell cat VERSION)
BUILD ?= build
CORES := $(shell nproc 2>/dev/null || echo 1)

PROGRAMS :=       # built by plain `make`
TEST_PROGRAMS :=  # cmocka programs; each prints TAP
TEST_HELPERS :=   # mocks and other files that tests need built
TEST_SCRIPTS := $(wildcard */tests/test_*.py)
INCLUDES :=

CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wconversion
DIALECT := -std=c11 -D_GNU_SOURCE -DPROJECT_VERSION='"$(VERSION)"'
# Flags for both compiling and linking a variant build: sanitizers, coverage, fuzzing.
VARIANT ?=
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))
LINK = mkdir -p $(@D) && $(CC) $(CFLAGS) $(VARIANT) $(LDFLAGS) -o $@ $^

ifeq ($(MAKELEVEL),0)
MAKEFLAGS += -j$(CORES)
endif
MAKEFLAGS += --no-print-directory
.DEFAULT_GOAL := programs
.DELETE_ON_ERROR:
.SECONDARY:
$(V).SILENT:

include $(sort $(wildcard */*.mk))

$(BUILD)/obj/%.o: %.c
	mkdir -p $(@D)
	$(CC) $(DIALECT) $(WARNINGS) $(INCLUDES) $(CPPFLAGS) $(CFLAGS) $(VARIANT) $(OBJECT_FLAGS) \
	    -MMD -MP -c -o $@ $<

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)

.PHONY: programs all test test-programs sanitized clean help

programs: ## build the programs into build/ (what plain `make` does)
	scripts/setup
	$(MAKE) all

all: $(PROGRAMS)
	@:

test-programs: $(PROGRAMS) $(TEST_PROGRAMS) $(TEST_HELPERS)
	@:

sanitized:
	$(MAKE) BUILD=$(BUILD)/san CFLAGS='-O1 -g' VARIANT='$(SANITIZERS)' test-programs

TESTS ?= $(patsubst $(BUILD)/%,$(BUILD)/san/%,$(TEST_PROGRAMS)) $(TEST_SCRIPTS)

test: ## run every test under ASan and UBSan (TESTS=FILE... picks some)
	scripts/setup test
	$(MAKE) all sanitized
	BIN=$(call shell_quote,$(abspath $(BUILD))/san) MAKEFLAGS= MAKELEVEL=0 \
	    PLAIN_BIN=$(call shell_quote,$(abspath $(BUILD))) \
	    prove --jobs $(CORES) --timer --exec scripts/run-test $(TESTS)

clean: ## remove build/ and reports/out/
	rm -rf $(BUILD) reports/out

help: ## list these targets
	grep -h '^[a-z-]*:.* ## ' Makefile */*.mk | sort | sed 's/:.* ## /\t/' | expand -t 16
