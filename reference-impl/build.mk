# libncs, the `ncs` command, and their tests.

INCLUDES += -Ireference-impl/include -Ireference-impl/src

LIBNCS_OBJECTS := $(call objects,$(wildcard reference-impl/src/*.c reference-impl/src/*/*.c))
LIBNCS_LIBS := -lunistring -lm
