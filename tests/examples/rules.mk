# make examples       builds the example hosts in $(BUILD)/examples
# make test-examples  runs them

EXAMPLES := $(patsubst %.c,$(BUILD)/%,$(wildcard examples/*.c))

$(BUILD)/examples/rules: EXAMPLE_LIBS = -lsqlite3
$(BUILD)/examples/server: EXAMPLE_LIBS = -luv
$(BUILD)/examples/%: examples/%.c $(BUILD)/libminml.a
	@mkdir -p $(@D)
	$(COMPILE) $(LDFLAGS) $< $(BUILD)/libminml.a $(LIBS) $(EXAMPLE_LIBS) -o $@

examples: $(EXAMPLES)

test: test-examples
test-examples: examples
	EXAMPLES=$(abspath $(BUILD)/examples) $(PYTHON) -B tests/examples/test_hosts.py
	EXAMPLES=$(abspath $(BUILD)/examples) $(PYTHON) -B tests/examples/test_server.py

.PHONY: examples test-examples
