# Not part of `make test`: it needs Slurm, and starts daemons.

.PHONY: test-cluster

test-cluster: ## test scripts/cluster.py on a private Slurm on the loopback interface
	scripts/setup test cluster
	$(MAKE) all
	PLAIN_BIN=$(call shell_quote,$(abspath $(BUILD))) MAKEFLAGS= MAKELEVEL=0 \
	    prove --verbose --exec scripts/run-test scripts/tests/cluster_on_slurm.py
