BUILD ?= build
CFLAGS ?= -O2
PKG_CONFIG ?= pkg-config

WARNINGS = -Wall -Wextra -Werror
FFI_CFLAGS := $(shell $(PKG_CONFIG) --cflags libffi 2>/dev/null)
FFI_LIBS := $(shell $(PKG_CONFIG) --libs libffi 2>/dev/null || echo -lffi)
LIBS = $(FFI_LIBS) -lm
COMPILE = $(CC) -std=c11 $(WARNINGS) -Iinclude $(CPPFLAGS) $(CFLAGS) -MMD -MP

# These keep gcc from merging the jumps that end the instructions of the dispatch loop.
DISPATCH_FLAGS = $(shell $(CC) -Werror -fno-gcse -fno-crossjumping -fsyntax-only -x c /dev/null \
                   2>/dev/null && echo -fno-gcse -fno-crossjumping)

CLI_SOURCES := $(wildcard src/cli/*.c)
LIBRARY_SOURCES := $(filter-out $(CLI_SOURCES),$(wildcard src/*/*.c))
CLI_OBJECTS := $(CLI_SOURCES:src/%.c=$(BUILD)/objects/%.o)
LIBRARY_OBJECTS := $(LIBRARY_SOURCES:src/%.c=$(BUILD)/objects/%.o)

all: $(BUILD)/libminml.a $(BUILD)/libminml.so $(BUILD)/minml
objects: $(LIBRARY_OBJECTS) $(CLI_OBJECTS)

$(BUILD)/objects/cli/%.o: src/cli/%.c
	@mkdir -p $(@D)
	$(COMPILE) -c $< -o $@

$(BUILD)/objects/vm/interpreter.o: FILE_FLAGS = $(DISPATCH_FLAGS)
$(BUILD)/objects/%.o: src/%.c
	@mkdir -p $(@D)
	$(COMPILE) -Isrc -I$(BUILD) $(FFI_CFLAGS) -fPIC -fno-semantic-interposition $(FILE_FLAGS) -c $< -o $@

$(BUILD)/libminml.a: $(LIBRARY_OBJECTS)
	rm -f $@
	$(AR) rcs $@ $^

$(BUILD)/libminml.so: $(LIBRARY_OBJECTS)
	$(CC) $(CFLAGS) $(LDFLAGS) -shared $^ $(LIBS) -o $@

$(BUILD)/minml: $(CLI_OBJECTS) $(BUILD)/libminml.a
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

clean:
	rm -rf $(BUILD)

.PHONY: all objects clean
-include $(LIBRARY_OBJECTS:.o=.d) $(CLI_OBJECTS:.o=.d)
