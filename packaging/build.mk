# The shared library, installing and packages (docs/installing.md).
# It uses names from the other .mk files, in recipes only.

PREFIX ?= /usr/local
LIBDIR ?= lib

# Raise this number whenever a change to ncs.h would break a program that is already linked.
LIBNCS_SONAME := libncs.so.0

PROGRAMS += $(BUILD)/libncs.so

$(BUILD)/libncs.so: $(BUILD)/obj/libncs.o
	$(LINK) -shared -Wl,-soname,$(LIBNCS_SONAME) $(LIBNCS_LIBS)
	ln -sf $(@F) $(@D)/$(LIBNCS_SONAME)

PACKAGE_OUT = $(call shell_quote,$(or $(call given,OUT),$(BUILD)))
INSTALL_PLACE = $(call shell_quote,$(value DESTDIR)) $(call shell_quote,$(value PREFIX))

.PHONY: install uninstall dist deb test-install

install: ## install the programs, libraries, suites and manuals (PREFIX= DESTDIR= LIBDIR=)
	scripts/setup
	$(MAKE) all
	packaging/install $(INSTALL_PLACE) $(BUILD) $(call shell_quote,$(LIBDIR))

uninstall: ## remove what `make install` put in place (PREFIX= DESTDIR=)
	packaging/install $(INSTALL_PLACE) --remove

dist: ## write the last commit as a source tarball, into build/ or OUT=
	packaging/dist $(PACKAGE_OUT)

deb: ## build a Debian package, into build/ or OUT=
	scripts/setup deb
	$(MAKE) all
	packaging/deb $(BUILD) $(PACKAGE_OUT)

# Not part of `make test`: it builds everything twice more.
test-install: ## build the tarball and a clone from scratch, install them, and use them with the source gone
	scripts/setup test
	MAKEFLAGS= MAKELEVEL=0 prove --verbose --exec scripts/run-test packaging/tests/from_scratch.py
