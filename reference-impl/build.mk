# libncs, the `ncs` command, and their tests.

INCLUDES += -Ireference-impl/include -Ireference-impl/src

LIBNCS_OBJECTS := $(call objects,$(wildcard reference-impl/src/*.c reference-impl/src/*/*.c))
LIBNCS_LIBS := -lunistring -lm

# On x86, gcc moves a two-word Value through the stack into a vector register, which stalls the
# processor at nearly every node. These flags stop that, where the compiler knows them.
SCALAR_FLAGS := -mno-stv -fno-tree-slp-vectorize
SCALAR_FLAGS := $(shell $(CC) $(SCALAR_FLAGS) -Werror -E -xc /dev/null >/dev/null 2>&1 && \
    echo $(SCALAR_FLAGS))

$(LIBNCS_OBJECTS): OBJECT_FLAGS += -fPIC -fno-semantic-interposition $(SCALAR_FLAGS)

# One object in which only the ncs_* names are global, so that no inner name clashes with a host's.
$(BUILD)/obj/libncs.o: $(LIBNCS_OBJECTS)
	$(LD) -r -o $@ $^
	objcopy --wildcard --keep-global-symbol='ncs_*' $@

$(BUILD)/libncs.a: $(BUILD)/obj/libncs.o
	$(AR) rcs $@ $^

NCS_OBJECTS := $(call objects,$(wildcard reference-impl/cli/*.c))

$(BUILD)/ncs: $(NCS_OBJECTS) $(BUILD)/libncs.a
	$(LINK) -ljansson $(LIBNCS_LIBS)

$(BUILD)/examples/embed: $(call objects,reference-impl/examples/embed.c) $(BUILD)/libncs.a
	$(LINK) $(LIBNCS_LIBS)

PROGRAMS += $(BUILD)/ncs $(BUILD)/libncs.a $(BUILD)/examples/embed

# Tests link the objects themselves, to reach inside.
LIBNCS_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard reference-impl/tests/test_*.c))
LIBNCS_TEST_SUPPORT := $(filter-out reference-impl/tests/test_%,$(wildcard reference-impl/tests/*.c))

$(LIBNCS_TESTS): $(BUILD)/%: $(BUILD)/obj/%.o $(call objects,$(LIBNCS_TEST_SUPPORT)) $(LIBNCS_OBJECTS)
	$(LINK) -lcmocka -ljansson -pthread $(LIBNCS_LIBS)

TEST_PROGRAMS += $(LIBNCS_TESTS)

$(BUILD)/tests/ncs-failing: $(call objects,reference-impl/tests/hosts/failing.c) $(NCS_OBJECTS) \
    $(BUILD)/libncs.a
	$(LINK) -Wl,--wrap=apply_request -ljansson $(LIBNCS_LIBS)

$(BUILD)/tests/in-locale: $(call objects,reference-impl/tests/hosts/in_locale.c) $(BUILD)/libncs.a
	$(LINK) $(LIBNCS_LIBS)

TEST_HELPERS += $(BUILD)/tests/ncs-failing $(BUILD)/tests/in-locale
