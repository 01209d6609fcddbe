# Stress campaigns. diff/build.mk, which is read first, builds the program and has the helpers.

STRESS_OPTIONS = $(IMPL_OPTIONS) $(call value_option,time,TIME) $(call value_option,count,COUNT) \
    $(call value_option,seed,SEED) $(call value_option,filter,FILTER) \
    $(call value_option,budgets,BUDGETS) $(call value_option,slack,SLACK) \
    $(call value_option,baseline,BASELINE) $(call flag_option,update-baseline,UPDATE_BASELINE) \
    $(call flag_option,strict,STRICT) $(if $(ASKS_FOR_MORE),,--quick)
ASKS_FOR_MORE = $(call flag_option,full,FULL)$(call given,TIME)$(call given,COUNT)$(call given,BUDGETS)

.PHONY: stress

# The default folder is scratch space. One that the user names is resumed, and never replaced.
stress: ## try hostile scripts, budgets and grants (ADAPTER= FULL=1 TIME= COUNT= SEED= FILTER= BUDGETS= STRICT=1 OUT=)
	scripts/setup
	$(MAKE) $(BUILD)/ncs $(BUILD)/ncs-conform
	$(BUILD)/ncs-conform stress $(STRESS_OPTIONS) $(if $(call given,OUT),,--restart) \
	    --out $(call shell_quote,$(or $(call given,OUT),reports/out/stress))
