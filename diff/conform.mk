# `make conform`. diff/build.mk, which is read first, builds the program and has the helpers.

CONFORM_OPTIONS = $(call value_option,baseline,BASELINE) $(call flag_option,strict,STRICT) \
    $(call flag_option,update-baseline,UPDATE_BASELINE) $(call value_option,filter,FILTER)

.PHONY: conform

conform: ## run a suite and write reports/out/ (ADAPTER= IMPL= COMMAND= SUITE= PROFILE= FILTER= BASELINE= STRICT=1)
	scripts/setup
	$(MAKE) $(filter $(BUILD)/ncs $(BUILD)/ncs-conform,$(PROGRAMS))
	scripts/conform $(BUILD)/ncs-conform reports/out $(IMPL_OPTIONS) $(CONFORM_OPTIONS)
