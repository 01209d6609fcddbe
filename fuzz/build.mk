# ncs-gen, and the grammar mutator in its three forms.

INCLUDES += -Ifuzz/src -Ifuzz/include

GRAMMAR_SOURCES := $(wildcard fuzz/src/kit/*.c fuzz/src/grammar/*.c) \
                   $(BUILD)/embedded/grammar.c $(BUILD)/embedded/json.c
MUTATOR_SOURCES := $(GRAMMAR_SOURCES) fuzz/src/mutator/mutator.c
GENERATOR_SOURCES := $(GRAMMAR_SOURCES) $(wildcard fuzz/src/typed/*.c fuzz/src/gen/*.c) \
                     $(BUILD)/embedded/recipes.c

MUTATOR_LIBRARY := $(BUILD)/libncs-mutator.a
MUTATOR_LIBFUZZER := $(BUILD)/ncs-mutator-libfuzzer.o
MUTATOR_AFL := $(BUILD)/ncs-mutator-afl.so

PROGRAMS += $(BUILD)/ncs-gen $(MUTATOR_LIBRARY) $(MUTATOR_LIBFUZZER) $(MUTATOR_AFL)

$(BUILD)/ncs-gen: $(call objects,$(GENERATOR_SOURCES))
	$(LINK)

# The grammars and recipes are compiled in, so the programs need no file once installed.
EMBED = mkdir -p $(@D) && { echo 'const unsigned char embedded_$(basename $(@F))[] = {'; \
        od -An -v -tu1 $^ | sed 's/[0-9][0-9]*/&,/g'; echo '0};'; } >$@

$(BUILD)/embedded/%.c: spec-tests/ncscript/%.ebnf
	$(EMBED)

$(BUILD)/embedded/recipes.c: $(sort $(wildcard fuzz/recipes/*.recipes))
	$(EMBED)

# The mutator is never instrumented: its branches would count as the target's coverage, and
# afl-fuzz could not load it. So it takes neither CC nor CFLAGS from a fuzzing build.
MUTATOR_CC ?= cc
mutator_objects = $(patsubst %.c,$(BUILD)/obj/mutator/%.o,$(MUTATOR_SOURCES) $(1))
mutator_engine = $(call mutator_objects,fuzz/src/mutator/environment.c fuzz/src/mutator/$(1).c)
# Joins objects into one that shows only its public names, so none can clash with a target's.
JOIN_MUTATOR = $(MUTATOR_CC) -r -nostdlib -o $@ $^ && objcopy --localize-hidden $@

$(BUILD)/obj/mutator/%.o: %.c
	mkdir -p $(@D)
	$(MUTATOR_CC) $(DIALECT) $(WARNINGS) $(INCLUDES) -O2 -g -fPIC -fvisibility=hidden \
	    -MMD -MP -c -o $@ $<

$(BUILD)/obj/ncs-mutator.o: $(call mutator_objects)
	$(JOIN_MUTATOR)

$(MUTATOR_LIBRARY): $(BUILD)/obj/ncs-mutator.o
	$(AR) rcs $@ $^

$(MUTATOR_LIBFUZZER): $(call mutator_engine,libfuzzer)
	$(JOIN_MUTATOR)

$(MUTATOR_AFL): $(call mutator_engine,afl)
	$(MUTATOR_CC) -shared -o $@ $^

TEST_PROGRAMS += $(BUILD)/tests/fuzz/test_grammar $(BUILD)/tests/fuzz/test_mutator

$(BUILD)/tests/fuzz/test_%: $(call objects,fuzz/tests/test_%.c $(MUTATOR_SOURCES))
	$(LINK) -lcmocka -ljansson

.PHONY: generator-stats

generator-stats: ## measure how many generated programs load and finish, and what they cover
	scripts/setup test
	$(MAKE) $(BUILD)/ncs-gen
	$(MAKE) BUILD=$(BUILD)/gen-coverage CC=gcc CFLAGS=-O0 VARIANT=--coverage $(BUILD)/gen-coverage/ncs
	python3 scripts/generator_stats.py $(BUILD)/ncs-gen $(BUILD)/gen-coverage $(COUNT)
