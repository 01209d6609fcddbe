# Measurements that are no part of `make test`.

.PHONY: bench json-check

bench: ## time the interpreter beside Lua, its growth and the runner (ADAPTER= PART=speed|growth|runner)
	scripts/setup bench
	$(MAKE) all
	python3 -B scripts/bench/bench.py --build $(BUILD) $(call value_option,adapter,ADAPTER) \
	    $(call value_option,part,PART)

json-check: ## judge json::parse by a copy of JSONTestSuite (JSON_SUITE=FOLDER ADAPTER=)
	scripts/setup json-check
	$(MAKE) $(BUILD)/ncs $(BUILD)/ncs-conform
	python3 -B scripts/json_check.py $(call shell_quote,$(JSON_SUITE)) $(BUILD)/ncs-conform \
	    $(IMPL_OPTIONS)
