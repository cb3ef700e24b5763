# make test-bindings  packages each binding, installs it outside the checkout, and tests and lints
#                     it there. test-binding-python, -node and -rust do one each.

BINDING_TESTS = $(addprefix test-binding-,python node rust)

test-bindings: $(BINDING_TESTS)
$(BINDING_TESTS): test-binding-%: $(BUILD)/libminml.so
	sh tests/bindings/check.sh $* $(abspath $<)

.PHONY: test-bindings $(BINDING_TESTS)
