# make            builds build/libminml.a, build/libminml.so and build/minml
# make deps       installs the Debian packages that are missing
# make run        runs an example
# make test       runs the tests
# make lint       checks the format, the linter's rules and the direction of includes
# make install    honours PREFIX and DESTDIR, as does uninstall
# make dist       writes the source archive and the amalgamation to build/dist
#
# BUILD names another directory for a variant: make BUILD=build/debug CFLAGS='-O0 -g' test
# LIBEDIT=no builds the REPL without line editing.
# MINML_NO_FFI=1, MINML_NO_OS=1 and MINML_NO_STEPPER=1 each leave out a part: see docs/building.md.

BUILD ?= build
CFLAGS ?= -O2
PKG_CONFIG ?= pkg-config
NM ?= nm
OBJCOPY ?= objcopy
AWK ?= awk
PYTHON ?= python3

all: $(BUILD)/libminml.a $(BUILD)/libminml.so $(BUILD)/minml

VERSION := $(shell sed -n 's/.*define MINML_VERSION "\(.*\)"/\1/p' include/minml.h)
SONAME = libminml.so.1

# The switches that are on, whether given as variables or in CPPFLAGS.
is_on = $(or $(filter-out 0 no OFF,$($1)),$(filter -D$1 -D$1=%,$(CPPFLAGS)))
SWITCHES := $(strip $(foreach name,MINML_NO_FFI MINML_NO_OS MINML_NO_STEPPER, \
                      $(if $(call is_on,$(name)),$(name))))

# These are looked up when first needed, which may be after `deps` has installed them.
once = $(eval $1 := $$(shell $2))$($1)
FFI_CFLAGS = $(call once,FFI_CFLAGS,$(PKG_CONFIG) --cflags libffi 2>/dev/null)
FFI_LIBS = $(call once,FFI_LIBS,$(PKG_CONFIG) --libs libffi 2>/dev/null || echo -lffi)
LIBEDIT = $(call once,LIBEDIT,$(PKG_CONFIG) --exists libedit 2>/dev/null && echo yes)
with_libedit = $(if $(filter yes,$(LIBEDIT)),$1)

# For commands too long to print in full. It is quiet under make -s.
SAY = $(if $(findstring s,$(firstword -$(MAKEFLAGS))),:,echo)

# CI sets WERROR=-Werror. Elsewhere, a newer compiler's warning must not stop a user's build.
WARNINGS = -Wall -Wextra $(WERROR)
LIBS = $(if $(filter MINML_NO_FFI,$(SWITCHES)),,$(FFI_LIBS)) -lm
COMPILE = $(CC) -std=c11 $(WARNINGS) -Iinclude $(SWITCHES:%=-D%) $(CPPFLAGS) $(CFLAGS) -MMD -MP

# ---- The library ----

SOURCES := $(sort $(shell find src -name '*.c'))
CLI_SOURCES := $(filter src/cli/%,$(SOURCES))
LIBRARY_SOURCES := $(filter-out $(CLI_SOURCES),$(SOURCES))
CLI_OBJECTS := $(CLI_SOURCES:src/%.c=$(BUILD)/objects/%.o)
LIBRARY_OBJECTS := $(LIBRARY_SOURCES:src/%.c=$(BUILD)/objects/%.o)
ML_SOURCES := $(sort $(shell find lib -name '*.sml'))
PUBLIC_HEADERS := $(wildcard include/*.h include/*.hpp)
PAGE := $(shell find src -name page.html)
GENERATED = $(BUILD)/library.inc $(BUILD)/stepper_page.inc

# A command that prints the flags if the compiler takes them.
supported = $(CC) -Werror $1 -fsyntax-only -x c /dev/null 2>/dev/null && echo $1

# A frame larger than a page could step over the guard at the end of a host's stack. Probes prevent
# that, but a host may compile the library without them, so CI also insists on small frames. A
# sanitizer pads every frame, and is let off.
PROBE_FLAGS = $(call once,PROBE_FLAGS,$(call supported,-fstack-clash-protection))
FRAME_WARNINGS = -Wvla -Walloca $(if $(findstring -fsanitize,$(CFLAGS)),,-Wframe-larger-than=3840)

# On 32-bit x86 the default is the x87 unit, which rounds reals twice.
REAL_FLAGS = $(call once,REAL_FLAGS,$(CC) $(CFLAGS) -dM -E -x c /dev/null | grep -w __i386__ > /dev/null && \
                                    echo -msse2 -mfpmath=sse)

# objcopy cannot rename the symbols of an object that was compiled for link-time optimisation.
LIBRARY_FLAGS = -Isrc -I$(BUILD) $(FFI_CFLAGS) $(REAL_FLAGS) -fPIC -fvisibility=hidden \
                -fno-semantic-interposition -fno-lto $(PROBE_FLAGS) $(if $(WERROR),$(FRAME_WARNINGS))

# These keep gcc from merging the jumps that end the instructions of the dispatch loop.
DISPATCH_FLAGS = $(shell $(call supported,-fno-gcse -fno-crossjumping))
$(BUILD)/objects/vm/interpreter.o: FILE_FLAGS = $(DISPATCH_FLAGS)

# Hosts count the library's bytes, and the stepper is seldom where the time goes.
$(BUILD)/objects/stepper/%.o: FILE_FLAGS = $(if $(filter -O2 -O3,$(CFLAGS)),-Os)

$(BUILD)/objects/%.o: src/%.c
	@mkdir -p $(@D)
	$(COMPILE) $(LIBRARY_FLAGS) $(FILE_FLAGS) -c $< -o $@

# The directories are listed so that removing a file counts as a change.
$(BUILD)/library.inc: src/packaging/library.awk $(ML_SOURCES) $(sort $(dir $(ML_SOURCES)))
	@mkdir -p $(@D)
	@$(SAY) "$(AWK) -f $< lib/... > $@"
	@LC_ALL=C $(AWK) -f $< $(ML_SOURCES) > $@

$(BUILD)/stepper_page.inc: src/packaging/page.sed $(PAGE)
	@mkdir -p $(@D)
	LC_ALL=C sed -f $^ > $@

# After the first build, the compiler's lists of dependencies say which objects need these.
$(LIBRARY_OBJECTS): | $(GENERATED)

# This file's name holds the switches, so that changing them rebuilds everything.
SWITCHES_FILE := $(BUILD)/switches$(subst $() ,,$(SWITCHES:%=-%))
$(SWITCHES_FILE):
	@mkdir -p $(@D) && rm -f $(BUILD)/switches* && touch $@
$(LIBRARY_OBJECTS) $(CLI_OBJECTS): $(SWITCHES_FILE)

# Internal names get a prefix, so that none can clash with a host's. The objects stay apart, so that
# a host links only those that it uses.
$(BUILD)/libminml.a: $(LIBRARY_OBJECTS)
	@rm -f $@
	@$(SAY) "$(AR) rcs $@ $(BUILD)/objects/..."
	@$(AR) rcs $@ $^
	$(NM) -gP --defined-only $@ | \
	  $(AWK) 'NF > 2 && /^[A-Za-z]/ && !/^minml_|^DW\./ { print $$1, "minml__" $$1 }' > $@.names
	$(OBJCOPY) --redefine-syms=$@.names $@

$(BUILD)/libminml.so: $(LIBRARY_OBJECTS) src/packaging/minml.map
	@$(SAY) "$(CC) -shared $(BUILD)/objects/... -o $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(SONAME) \
	  -Wl,--version-script=src/packaging/minml.map $(LIBRARY_OBJECTS) $(LIBS) -o $@
	ln -sf libminml.so $(BUILD)/$(SONAME)

# ---- The command ----

EDIT_CFLAGS = $(call with_libedit,-DMINML_WITH_LIBEDIT $(shell $(PKG_CONFIG) --cflags libedit))
EDIT_LIBS = $(call with_libedit,$(shell $(PKG_CONFIG) --libs libedit))
$(BUILD)/objects/cli/editor.o: FILE_FLAGS = $(EDIT_CFLAGS)

$(BUILD)/objects/cli/%.o: src/cli/%.c
	@mkdir -p $(@D)
	$(COMPILE) $(FILE_FLAGS) -c $< -o $@

$(BUILD)/minml: $(CLI_OBJECTS) $(BUILD)/libminml.a
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) $(EDIT_LIBS) -o $@

run: $(BUILD)/minml
	$(BUILD)/minml examples/tour.mml

clean:
	rm -rf $(BUILD)

# ---- Everything else ----

PACKAGES = gcc g++ libc6-dev binutils pkg-config libffi-dev libedit-dev libcmocka-dev \
           libsqlite3-dev libuv1-dev locales python3

deps:
	@sh src/packaging/deps.sh $(PACKAGES)

# The other goals must wait for it, even under -j.
ifneq ($(filter deps,$(MAKECMDGOALS)),)
$(LIBRARY_OBJECTS) $(CLI_OBJECTS) $(GENERATED): | deps
endif

include $(wildcard src/packaging/*.mk) tests/rules.mk $(wildcard tests/*/rules.mk)

.PHONY: all run clean deps
.DELETE_ON_ERROR:
-include $(LIBRARY_OBJECTS:.o=.d) $(CLI_OBJECTS:.o=.d)
