# The tests. A folder that needs more than this has a rules.mk of its own, which may add to
# TEST_PROGRAMS and to the prerequisites of `test`.
#
# TEST_FLAGS goes to tests/run.py. EMULATOR runs programs that were built for another processor.

TEST_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/api/*.c))
RUN_TESTS = $(PYTHON) -B tests/run.py --build $(BUILD) --emulator '$(EMULATOR)' $(TEST_FLAGS)

$(BUILD)/tests/%: tests/%.c $(BUILD)/libminml.a
	@mkdir -p $(@D)
	$(COMPILE) $(LDFLAGS) $< $(BUILD)/libminml.a $(LIBS) -lcmocka -pthread -o $@

test: test-api test-scripts test-cli test-docs

.SECONDEXPANSION:
test-api: $$(TEST_PROGRAMS)
	$(RUN_TESTS) programs $(TEST_PROGRAMS)

# Those that start threads of their own, for a build with -fsanitize=thread.
test-threads: $(addprefix $(BUILD)/tests/,api/system_posix api/limits api/clones robust/world)
	$(RUN_TESTS) programs $^

test-scripts: $(BUILD)/minml
	$(RUN_TESTS) scripts tests/scripts $(shell grep -l "expect:" examples/*.mml)

test-cli: $(BUILD)/minml
	$(RUN_TESTS) cli

test-docs: all
	CC='$(CC) $(CFLAGS) $(LDFLAGS)' CXX='$(CXX) $(CFLAGS) $(LDFLAGS)' \
	  LIBS='$(LIBS)' $(RUN_TESTS) docs

# ---- Lint ----

C_FILES = $(sort $(shell find include src tests examples -name '*.[ch]'))
TIDY_TARGETS = $(addprefix tidy/,$(filter %.c,$(C_FILES)))

lint: lint-format lint-includes lint-python $(TIDY_TARGETS)

lint-format:
	@clang-format --dry-run --Werror --ferror-limit=1 $(C_FILES)

lint-includes:
	$(RUN_TESTS) includes

lint-python:
	flake8 --max-line-length=100 tests
	MYPYPATH=tests/bench:tests mypy --strict --explicit-package-bases --cache-dir=$(BUILD)/mypy tests

# One file alone: make tidy/src/base/arena.c
$(TIDY_TARGETS): tidy/%: $(BUILD)/library.inc $(BUILD)/stepper_page.inc
	@$(SAY) clang-tidy $*
	@clang-tidy --quiet $* -- -std=c11 -fno-caret-diagnostics -Iinclude -Isrc -I$(BUILD) \
	  $(FFI_CFLAGS) $(EDIT_CFLAGS) $(TIDY_FLAGS)
tidy/tests/bench/%: TIDY_FLAGS = $(shell $(PKG_CONFIG) --cflags lua5.4)

.PHONY: test test-api test-threads test-scripts test-cli test-docs
.PHONY: lint lint-format lint-includes lint-python
-include $(wildcard $(BUILD)/tests/*/*.d)
