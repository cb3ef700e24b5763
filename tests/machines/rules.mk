# make test-random   compares the machines on RANDOM_PROGRAMS short programs and LONG_PROGRAMS long
# make test-page     drives the HTML trace in headless Chromium; it needs that and Node.js
RANDOM_PROGRAMS ?= 3000
LONG_PROGRAMS ?= 500

COMPARE_SOURCES = $(addprefix tests/machines/,compare.c generator.c grammar.c)
$(BUILD)/tests/machines/compare: $(COMPARE_SOURCES) $(wildcard tests/machines/*.h) $(BUILD)/libminml.a
	@mkdir -p $(@D)
	$(COMPILE) $(LDFLAGS) $(COMPARE_SOURCES) $(BUILD)/libminml.a $(LIBS) -o $@

# This one replaces rules inside the stepper, so it links the objects with their own names.
TEST_PROGRAMS += $(BUILD)/tests/machines/wrong_rules
$(BUILD)/tests/machines/wrong_rules: tests/machines/wrong_rules.c $(LIBRARY_OBJECTS)
	@mkdir -p $(@D)
	@$(SAY) "$(CC) $< $(BUILD)/objects/... -o $@"
	@$(COMPILE) -Isrc $(LDFLAGS) $(foreach machine,c k e h,-Wl,--wrap=step_$(machine)) $< \
	  $(LIBRARY_OBJECTS) $(LIBS) -lcmocka -o $@

test: test-random

test-random: $(BUILD)/tests/machines/compare
	$(EMULATOR) $< short $(RANDOM_PROGRAMS)
	$(EMULATOR) $< long $(LONG_PROGRAMS)

test-page: $(BUILD)/minml
	node tests/machines/page.mjs $(EMULATOR) $(BUILD)/minml

.PHONY: test-random test-page
