# Differential campaigns. diff/build.mk, which is read first, builds the program and has the helpers.

DIFF_OUT = $(or $(call given,OUT),reports/out/diff)
DIFF_OPTIONS = $(IMPL_OPTIONS) $(call value_option,time,TIME) $(call value_option,count,COUNT) \
    $(call value_option,seed,SEED) $(call value_option,mode,MODE) $(call value_option,known,KNOWN) \
    $(call value_option,baseline,BASELINE)
NAMES_AN_IMPL = $(or $(call given,ADAPTER),$(call given,IMPL),$(call given,COMMAND))

.PHONY: diff diff-tour diff-one bench-diff

diff: ## compare ADAPTER= with the reference (TIME= COUNT= SEED= KNOWN= OUT=); alone: a short tour
	scripts/setup
	$(MAKE) $(filter $(BUILD)/ncs $(BUILD)/ncs-gen $(BUILD)/ncs-conform,$(PROGRAMS))
	$(MAKE) $(if $(NAMES_AN_IMPL),diff-one,diff-tour)

# The default folder is scratch space. One that the user names is resumed, and never replaced.
diff-one:
	$(BUILD)/ncs-conform diff $(DIFF_OPTIONS) $(if $(call given,OUT),,--restart) \
	    --out $(call shell_quote,$(DIFF_OUT))

# The recording is there to show differences, so they are no failure.
diff-tour:
	echo '== Recorded, not live: outcomes of nexacore-script against the reference =='
	$(BUILD)/ncs-conform diff --recorded reports/nexacore-script/recording.jsonl --restart \
	    --out $(call shell_quote,$(DIFF_OUT)-recorded) || [ $$? = 1 ]
	echo
	echo '== Live: the reference against rewritings of its own programs =='
	$(BUILD)/ncs-conform diff --metamorphic $(DIFF_OPTIONS) --restart \
	    $(if $(call given,TIME)$(call given,COUNT),,--count 2000) \
	    --out $(call shell_quote,$(DIFF_OUT)-metamorphic)
	echo
	echo 'To test your own implementation: make diff ADAPTER=COMMAND'

bench-diff: ## measure the speed and memory of differential testing (ADAPTER= COUNT=)
	scripts/setup test
	$(MAKE) all
	scripts/bench_diff.py $(BUILD)/ncs-conform $(or $(call given,COUNT),1000000) $(IMPL_OPTIONS)
