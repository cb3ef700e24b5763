# The promises that no script, failed allocation or wrong call can harm the host.
#
# make test-limits  is apart from test-api, since what fits the C stack depends on the build.
# make coverage     reports the share of the lines in src/ that the tests run. It needs gcovr.

ROBUST = $(BUILD)/tests/robust
TEST_PROGRAMS += $(ROBUST)/allocation $(ROBUST)/random_calls $(ROBUST)/world

$(ROBUST)/world: | $(ROBUST)/comma
$(ROBUST)/comma:
	@mkdir -p $(@D)
	localedef -i tr_TR -f ISO-8859-9 $(abspath $@)

$(ROBUST)/random_calls: tests/robust/random_calls.c tests/fuzz/calls.c $(BUILD)/libminml.a
	@mkdir -p $(@D)
	$(COMPILE) $(LDFLAGS) $(filter %.c %.a,$^) $(LIBS) -o $@

test: test-limits
test-limits: $(ROBUST)/limits $(ROBUST)/functors
	$(RUN_TESTS) programs $^

test: test-cloned-scripts
test-cloned-scripts: $(ROBUST)/cloned_scripts
	@$(EMULATOR) $< $$(find tests/scripts examples -name '*.mml' -o -name '*.sml' | sort)

coverage:
	[ ! -d $(BUILD)/coverage ] || find $(BUILD)/coverage -name '*.gcda' -delete
	$(MAKE) BUILD=$(BUILD)/coverage CFLAGS='-O1 --coverage' test
	gcovr --filter src/ $(BUILD)/coverage

.PHONY: test-limits test-cloned-scripts coverage
