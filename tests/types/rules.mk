# The checker against the second check of types. `make test-api` tries 2,000 mutants;
# $(BUILD)/tests/types/mutants COUNT tries more.

TEST_PROGRAMS += $(BUILD)/tests/types/mutants $(BUILD)/tests/types/faults
MUTATOR = tests/types/mutator.c tests/types/mutator.h

$(BUILD)/tests/types/mutants: tests/types/mutants.c $(MUTATOR) $(BUILD)/libminml.a
	@mkdir -p $(@D)
	$(COMPILE) $(LDFLAGS) $(filter %.c %.a,$^) $(LIBS) -o $@

# This one puts faults into the checker, so it links the objects with their own names.
FAULTY_FUNCTIONS = tycon_abbreviate type_instantiate is_nonexpansive type_generalise type_lower \
                   type_freeze type_unify_or_explain json_finish_use schemes_are_equal \
                   tycons_agree
$(BUILD)/tests/types/faults: tests/types/faults.c $(MUTATOR) $(LIBRARY_OBJECTS)
	@mkdir -p $(@D)
	@$(SAY) "$(CC) $< $(BUILD)/objects/... -o $@"
	@$(COMPILE) -Isrc $(LDFLAGS) $(FAULTY_FUNCTIONS:%=-Wl,--wrap=%) $(filter %.c %.o,$^) $(LIBS) \
	  -lcmocka -o $@

# This one calls the checker itself.
TEST_PROGRAMS += $(BUILD)/tests/types/library
$(BUILD)/tests/types/library: tests/types/library.c $(LIBRARY_OBJECTS)
	@mkdir -p $(@D)
	@$(COMPILE) -Isrc $(LDFLAGS) $< $(LIBRARY_OBJECTS) $(LIBS) -lcmocka -o $@
