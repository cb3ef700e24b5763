# make abi-check   fails on any change to the library's interface but an addition
# make abi-record  checks that, then takes the additions into the record
#
# They need abigail-tools.

abi-check abi-record: abi-%:
	$(MAKE) BUILD=$(BUILD)/abi CFLAGS='-O0 -g' $(BUILD)/abi/libminml.so
	CC='$(CC)' sh tests/abi/abi.sh $* $(BUILD)/abi

.PHONY: abi-check abi-record
