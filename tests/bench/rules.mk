# The benchmarks of docs/performance.md. BENCH_FLAGS goes to measure.py.

BENCH_PACKAGES = lua5.4 lua-cjson liblua5.4-dev luajit ocaml-nox polyml chezscheme

bench: all
	@sh src/packaging/deps.sh $(BENCH_PACKAGES)
	@$(MAKE) --no-print-directory -j1 bench-programs bench-embedding bench-heap \
	  bench-first-use bench-size bench-threads

bench-programs: $(BUILD)/minml
	@$(PYTHON) -B tests/bench/measure.py $< $(BENCH_FLAGS)

BESIDE_LUA = embedding crossings pauses fresh
$(addprefix $(BUILD)/tests/bench/,$(BESIDE_LUA)): $(BUILD)/%: %.c $(BUILD)/libminml.a
	@mkdir -p $(@D)
	$(COMPILE) $$($(PKG_CONFIG) --cflags lua5.4) $(LDFLAGS) $< $(BUILD)/libminml.a $(LIBS) \
	  $$($(PKG_CONFIG) --libs lua5.4) -o $@

bench-embedding: $(BUILD)/tests/bench/embedding $(BUILD)/minml | bench-crossings
	@$^

.PHONY: bench-heap
bench-heap: $(BUILD)/tests/bench/fresh $(BUILD)/tests/bench/pauses
	@$(foreach program,$^,$(program) &&) true

.PHONY: bench-crossings
bench-crossings: $(BUILD)/tests/bench/crossings
	@$<

$(BUILD)/tests/bench/first_use: tests/bench/first_use.c $(BUILD)/libminml.a
	@mkdir -p $(@D)
	$(COMPILE) $(LDFLAGS) $< $(BUILD)/libminml.a $(LIBS) -o $@

bench-first-use: $(BUILD)/tests/bench/first_use
	@$<

bench-size: $(BUILD)/libminml.so
	@$(OBJCOPY) --strip-all $< $(BUILD)/stripped.so
	@echo "Stripped libminml.so: $$(wc -c < $(BUILD)/stripped.so) bytes."

# Each program's output, without timing it.
test-benchmarks: $(BUILD)/minml
	@for program in $(wildcard tests/bench/*/*.sml); do \
	  $< $$program | cmp - $${program%.sml}.out || exit 1; done

# The bytes that a blocked thread holds. It fails if they are above the bound.
bench-threads: $(BUILD)/tests/bench/threads-memory/blocked
	$(EMULATOR) $<

.PHONY: bench-first-use
.PHONY: bench bench-programs bench-embedding bench-first-use bench-size bench-threads test-benchmarks
