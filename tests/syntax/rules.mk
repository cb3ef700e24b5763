TEST_PROGRAMS += $(BUILD)/tests/syntax/embedding $(BUILD)/tests/syntax/nested_locals

# This test calls the parser itself, so it links the objects, whose names are not yet prefixed.
$(BUILD)/tests/syntax/embedding: tests/syntax/embedding.c $(LIBRARY_OBJECTS)
	@mkdir -p $(@D)
	@$(COMPILE) -Isrc $(LDFLAGS) $< $(LIBRARY_OBJECTS) $(LIBS) -lcmocka -o $@
