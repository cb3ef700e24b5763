# The C++ header, and the examples that use it.
#
# make test-cpp      tests it with $(CXX). That is slow to compile, so `make test` leaves it out.
# make test-cpp-all  tests it with each of CPP_COMPILERS, and without exceptions too.

CPP_COMPILERS ?= g++ clang++

# The library's own CFLAGS may name a sanitizer or a target. Optimising would only slow the build.
COMPILE_CPP = $(CXX) -std=c++17 $(WARNINGS) -Wpedantic -Iinclude $(CFLAGS) -O0 $(CXXFLAGS) -MMD -MP
LINK_CPP = $(LDFLAGS) $< $(BUILD)/libminml.a $(LIBS) -pthread -o $@

CPP_TESTS = $(BUILD)/tests/cpp/$(notdir $(CXX))
$(CPP_TESTS)-bare: CXXFLAGS += -fno-exceptions -fno-rtti
$(CPP_TESTS)-usual $(CPP_TESTS)-bare: tests/cpp/wrapper.cpp $(BUILD)/libminml.a
	@mkdir -p $(@D)
	$(COMPILE_CPP) $(LINK_CPP)

$(BUILD)/examples/%: examples/%.cpp $(BUILD)/libminml.a
	@mkdir -p $(@D)
	$(COMPILE_CPP) $(LINK_CPP)

examples: $(patsubst %.cpp,$(BUILD)/%,$(wildcard examples/*.cpp))

test-cpp: $(CPP_TESTS)-usual
test-cpp-bare: $(CPP_TESTS)-bare
test-cpp test-cpp-bare:
	$(RUN_TESTS) programs $^

test-cpp-all: $(BUILD)/libminml.a
	for compiler in $(CPP_COMPILERS); do $(MAKE) CXX=$$compiler test-cpp test-cpp-bare || exit; done

CPP_FILES = $(sort $(shell find include tests examples -name '*.[ch]pp'))
CPP_TIDY_TARGETS = $(addprefix tidy/,$(filter %.cpp,$(CPP_FILES)))
C_FILES += $(CPP_FILES)

lint: $(CPP_TIDY_TARGETS)
$(CPP_TIDY_TARGETS): tidy/%:
	@$(SAY) clang-tidy $*
	@clang-tidy --quiet $* -- -std=c++17 -fno-caret-diagnostics -Iinclude

.PHONY: test-cpp test-cpp-bare test-cpp-all
