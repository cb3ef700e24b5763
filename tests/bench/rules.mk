# The bytes that a blocked thread holds. It fails if they are above the bound.
bench-threads: $(BUILD)/tests/bench/threads-memory/blocked
	$(EMULATOR) $<

.PHONY: bench-threads
