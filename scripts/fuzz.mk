# The fuzz targets and their campaigns (docs/fuzzing.md). It uses names from the other .mk files.

FUZZ_TARGETS := parser eval json gate readers

# ---- One build of the targets, with this CC and CFLAGS, for the engine in LIB_FUZZING_ENGINE ----

FUZZ_MUTATOR ?= $(MUTATOR_LIBFUZZER)
fuzz_objects = $(call objects,$(1:%=fuzz/targets/%.c))
# Engines are written in C++. Libraries are static, since a fuzzing service runs targets elsewhere.
fuzz_link = $(CXX) $(CXXFLAGS) $(VARIANT) $(LDFLAGS) -o $@ $^ $(LIB_FUZZING_ENGINE) \
    -Wl,-Bstatic $(filter-out -lm,$(1)) -Wl,-Bdynamic -lm

$(patsubst %,$(BUILD)/fuzz-%,$(filter-out readers,$(FUZZ_TARGETS))): $(BUILD)/fuzz-%: \
        $(call fuzz_objects,% support) $(LIBNCS_OBJECTS) $(FUZZ_MUTATOR)
	$(call fuzz_link,-ljansson $(LIBNCS_LIBS))

$(BUILD)/fuzz-eval: $(call fuzz_objects,sandbox gate_model)
$(BUILD)/fuzz-gate: $(call fuzz_objects,gate_model)

$(BUILD)/fuzz-readers: $(call fuzz_objects,readers) $(HARNESS_OBJECTS) $(FUZZ_MUTATOR)
	$(call fuzz_link,$(HARNESS_LIBS))

.PHONY: fuzz-targets

fuzz-targets: $(FUZZ_WANTED:%=$(BUILD)/fuzz-%)
	@:

# ---- Our own three builds ----

# `make test` builds its helpers under build/san, and shares these with `make fuzz`.
FUZZ_BUILD := $(BUILD:%/san=%)/fuzz

comma := ,
FUZZ_CHOSEN = $(or $(filter-out all,$(subst $(comma), ,$(call given,TARGET))),$(FUZZ_TARGETS))
FUZZ_ENGINE = $(or $(call given,ENGINE),libfuzzer)
# Stops make unless each word of $(2), the value of $(1), is among $(3).
must_be_among = $(if $(filter-out $(3),$(2)),$(error $(1)=$(filter-out $(3),$(2)) is not one of: $(3)))

FUZZ_AS_libfuzzer := CC=clang CXX=clang++ CFLAGS='-O1 -g' \
    VARIANT='$(SANITIZERS) -fsanitize=fuzzer-no-link'
FUZZ_AS_afl := AFL_QUIET=1 CC=afl-clang-fast CXX=afl-clang-fast++ CFLAGS='-O1 -g' \
    VARIANT='$(SANITIZERS)' FUZZ_MUTATOR=
FUZZ_AS_coverage := CC=clang CXX=clang++ CFLAGS=-O0 \
    VARIANT='-fprofile-instr-generate -fcoverage-mapping' FUZZ_MUTATOR=
# The arguments of make for the targets $(2) in the build $(1).
fuzz_build = BUILD=$(FUZZ_BUILD)/$(1) $(FUZZ_AS_$(1)) CXXFLAGS= \
    LIB_FUZZING_ENGINE=-fsanitize=fuzzer FUZZ_WANTED='$(2)' fuzz-targets

FUZZ_OPTIONS = --build $(BUILD) $(call value_option,time,TIME) $(call value_option,seed,SEED) \
    $(call value_option,out,OUT) $(call value_option,engine,ENGINE)

.PHONY: fuzz fuzz-compare fuzzers fuzz-tools fuzzers-for-service fuzzers-for-tests

# The libFuzzer build also reduces corpora and replays findings, whichever engine fuzzes.
fuzz-tools:
	$(call must_be_among,TARGET,$(FUZZ_CHOSEN),$(FUZZ_TARGETS))
	$(call must_be_among,ENGINE,$(FUZZ_ENGINE),libfuzzer afl)
	scripts/setup fuzz $(filter afl,$(FUZZ_ENGINE))
	$(MAKE) $(BUILD)/ncs-gen $(MUTATOR_AFL)
	$(MAKE) $(call fuzz_build,libfuzzer,$(FUZZ_CHOSEN))
	$(MAKE) $(call fuzz_build,coverage,$(FUZZ_CHOSEN))
	$(if $(filter afl,$(FUZZ_ENGINE)),$(MAKE) $(call fuzz_build,afl,$(FUZZ_CHOSEN)))

fuzz: fuzz-tools ## run or resume a fuzzing campaign (TARGET= ENGINE=libfuzzer|afl TIME= JOBS= SEED= OUT= MINIMISE=1)
	scripts/fuzz.py run $(FUZZ_CHOSEN) $(FUZZ_OPTIONS) $(call value_option,jobs,JOBS) \
	    $(call value_option,clock,CLOCK) $(call value_option,mutator,MUTATOR) \
	    $(call flag_option,minimise,MINIMISE)

fuzz-compare: fuzz-tools ## measure the grammar mutator against none, in equal CPU time (TARGET= TIME=)
	scripts/fuzz.py compare $(FUZZ_CHOSEN) $(FUZZ_OPTIONS)

fuzzers: $(if $(LIB_FUZZING_ENGINE),fuzzers-for-service,fuzz-tools) ## only build the fuzz targets; with LIB_FUZZING_ENGINE set, into OUT as OSS-Fuzz expects

# Here CC, CFLAGS, CXX, CXXFLAGS and OUT come from the environment. Make cannot tell that flags have
# changed, so each set of them gets its own folder.
SERVICE_FLAGS = $(call shell_quote,$(CC) $(CFLAGS) $(CXX) $(CXXFLAGS) $(LIB_FUZZING_ENGINE))
SERVICE_BUILD = $(FUZZ_BUILD)/service-$(firstword $(shell echo $(SERVICE_FLAGS) | cksum))

fuzzers-for-service:
	$(if $(OUT),,$(error with LIB_FUZZING_ENGINE set, OUT must name a folder for the targets))
	$(call must_be_among,TARGET,$(FUZZ_CHOSEN),$(FUZZ_TARGETS))
	scripts/setup
	$(MAKE) BUILD=$(SERVICE_BUILD) FUZZ_WANTED='$(FUZZ_CHOSEN)' fuzz-targets
	scripts/fuzz.py export $(FUZZ_CHOSEN) --build $(SERVICE_BUILD) --out $(call shell_quote,$(OUT))

TEST_HELPERS += fuzzers-for-tests

fuzzers-for-tests:
	$(MAKE) $(call fuzz_build,libfuzzer,$(FUZZ_TARGETS))
	$(MAKE) $(call fuzz_build,coverage,json)
	$(MAKE) $(call fuzz_build,afl,json)
