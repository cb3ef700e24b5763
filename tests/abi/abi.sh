#!/bin/sh
# Usage: abi.sh check|record BUILD
#
# Compares BUILD/libminml.so, which must have debugging information, with the record in tests/abi.
set -eu
export LC_ALL=C
build=$2

abidw --header-file include/minml.h --drop-private-types --exported-interfaces-only \
    --drop-undefined-syms --no-architecture --no-corpus-path --no-comp-dir-path --no-show-locs \
    --no-elf-needed --no-parameter-names --type-id-style hash \
    --out-file "$build/minml.abi" "$build/libminml.so"

# abidw sees only the enumerations that a function's type names, and flags are passed as integers.
{
    echo 'int main(void) {'
    $CC -E -P include/minml.h | grep -o 'MINML_[A-Z_]*' | sort -u |
        sed 's/.*/printf("& %d\\n", &);/'
    echo '}'
} | $CC -include stdio.h -include include/minml.h -x c - -o "$build/constants"
"$build/constants" | sort > "$build/constants.txt"

abidiff --no-added-syms tests/abi/minml.abi "$build/minml.abi"
if comm -23 tests/abi/constants.txt "$build/constants.txt" | grep .; then
    echo "abi: these constants were removed or renumbered" >&2
    exit 1
fi
echo "abi: nothing in the record has changed"

if [ "$1" = record ]; then cp "$build/minml.abi" "$build/constants.txt" tests/abi; fi
