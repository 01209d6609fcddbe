# The harness, ncs-conform. Every folder of diff/src is part of it.

INCLUDES += -Idiff/src
HARNESS_MAIN := diff/src/command/main.c
HARNESS_LIBS := -ljansson -lpcre2-8 -linih -lunistring -lm
# All but main, for tests and fuzz targets.
HARNESS_OBJECTS := $(call objects,$(filter-out $(HARNESS_MAIN),$(wildcard diff/src/*/*.c)))

PROGRAMS += $(BUILD)/ncs-conform
TEST_PROGRAMS += $(patsubst diff/tests/%.c,$(BUILD)/tests/diff/%,$(wildcard diff/tests/test_*.c))
TEST_HELPERS += $(BUILD)/tests/mock-impl

# The links serve a build folder outside the checkout. No path is compiled in, since the same
# program gets installed.
$(BUILD)/ncs-conform: $(call objects,$(HARNESS_MAIN)) $(HARNESS_OBJECTS)
	$(LINK) $(HARNESS_LIBS)
	mkdir -p $(@D)/shipped && ln -sfr spec-tests diff/adapters $(@D)/shipped/

$(call objects,diff/src/suite/suite.c): OBJECT_FLAGS += -DDEFAULT_SUITE='"ncscript"'
# The assembler embeds these, so the compiler's own list of dependencies misses them.
$(call objects,diff/src/render/html.c): $(wildcard diff/src/render/page/*)

$(BUILD)/tests/diff/%: $(call objects,diff/tests/%.c) $(HARNESS_OBJECTS)
	$(LINK) $(HARNESS_LIBS) -lcmocka

$(BUILD)/tests/mock-impl: $(call objects,diff/tests/mock_impl.c)
	$(LINK) -ljansson

# The variables of `make conform` count only on make's command line: names such as PROFILE and
# FILTER mean other things in some environments.
given = $(if $(filter command line,$(origin $(1))),$(value $(1)))
shell_quote = '$(subst ','\'',$(1))'
# `--NAME VALUE` if the variable $(2) was given.
value_option = $(if $(call given,$(2)),--$(1) $(call shell_quote,$(call given,$(2))))
flag_option = $(if $(filter-out 0,$(call given,$(2))),--$(1))

IMPL_OPTIONS = $(call value_option,suite,SUITE) $(call value_option,adapter,ADAPTER) \
    $(call value_option,impl,IMPL) $(call value_option,command,COMMAND) \
    $(call value_option,profile,PROFILE) $(call value_option,timeout,TIMEOUT) \
    $(call value_option,jobs,JOBS)
