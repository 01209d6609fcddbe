# How strong the suite is: docs/suite-strength.md.

COVERAGE_BUILD = $(BUILD)/coverage
# With no inlining, a branch of the source counts once, and not once for each caller.
COVERAGE_FLAGS := -O0 -Dalways_inline=unused
MUTANTS_OUT = $(or $(call given,OUT),reports/out/mutants-$(or $(call given,JUDGE),suite)-$(or \
    $(call given,SEED),1))

.PHONY: coverage mutants

coverage: ## measure which lines and branches of libncs the conformance cases reach
	scripts/setup strength
	$(MAKE) $(BUILD)/ncs-conform
	$(MAKE) BUILD=$(COVERAGE_BUILD) CC=gcc CFLAGS='$(COVERAGE_FLAGS)' VARIANT=--coverage \
	    $(COVERAGE_BUILD)/ncs
	scripts/suite_coverage.py $(BUILD)/ncs-conform spec-tests/ncscript $(COVERAGE_BUILD) \
	    reports/out/coverage.txt

mutants: ## count the small faults that the suite catches (SEED= COUNT= SHARD= OUT= RETRY= JUDGE=diff)
	scripts/setup strength
	$(MAKE) $(BUILD)/ncs-conform $(if $(call given,JUDGE),$(BUILD)/ncs $(BUILD)/ncs-gen)
	scripts/mutants.py --harness $(BUILD)/ncs-conform --out $(call shell_quote,$(MUTANTS_OUT)) \
	    $(call value_option,seed,SEED) $(call value_option,count,COUNT) \
	    $(call value_option,shard,SHARD) $(call value_option,judge,JUDGE) \
	    $(call value_option,retry,RETRY)
