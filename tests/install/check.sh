#!/bin/sh
# Installs into a scratch prefix, builds hosts against that alone, and uninstalls.
set -eu

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
prefix=$scratch/prefix
library=$prefix/lib/libminml
host=$scratch/source/host.c
strict='-Wall -Wextra -Wpedantic -Werror'
export PKG_CONFIG_PATH="$prefix/lib/pkgconfig"

answers() { [ "$(LD_LIBRARY_PATH="$prefix/lib" "$1")" = '[2, 42]' ]; }
is_empty() { ! grep .; }

c_host() {
    cc -std=c99 $strict "$host" $(pkg-config --cflags --libs minml) -o "$scratch/c"
    answers "$scratch/c"
}

cxx_host() {
    c++ -x c++ -std=c++11 $strict "$host" $(pkg-config --cflags --libs minml) -o "$scratch/cxx"
    answers "$scratch/cxx"
}

static_host_without_the_stepper() {
    cc -static "$host" $(pkg-config --static --cflags --libs minml) -o "$scratch/static"
    answers "$scratch/static"
    nm "$scratch/static" | grep -q minml_eval
    nm "$scratch/static" | grep stepper | is_empty
}

cmake_hosts() {
    cmake -S "$scratch/source" -B "$scratch/cmake" -DCMAKE_PREFIX_PATH="$prefix"
    cmake --build "$scratch/cmake"
    answers "$scratch/cmake/shared_host"
    answers "$scratch/cmake/static_host"
}

command_and_manual() {
    [ "$("$prefix/bin/minml" -e '6 * 7')" = 42 ]
    [ "$("$prefix/bin/minml" --version)" = "minml $(pkg-config --modversion minml)" ]
    man --warnings -l "$prefix/share/man/man1/minml.1" 2>&1 > /dev/null | is_empty
}

shared_library_exports_exactly_the_header() {
    cc -E -P "$prefix/include/minml.h" | grep -o 'minml_[a-z_0-9]*(' | tr -d '(' | sort -u |
        sed 's/$/@@MINML_1.0/' | sort > "$scratch/declared"
    nm -D --defined-only "$library.so" | awk '$2 != "A" { print $3 }' | sort |
        diff "$scratch/declared" -
}

shared_library_is_small_and_needs_little() {
    readelf -d "$library.so" | grep -q 'SONAME.*\[libminml\.so\.1\]'
    readelf -d "$library.so" | grep NEEDED | grep -Ev '\[(libc|libm|libffi|ld-linux.*)\.so' | is_empty
    strip -o "$scratch/stripped.so" "$library.so"
    wc -c "$scratch/stripped.so"
    [ "$(wc -c < "$scratch/stripped.so")" -lt 800000 ]
}

static_library_has_only_its_own_names() {
    nm -g --defined-only "$library.a" | awk 'NF == 3 && $3 !~ /^minml_/' | is_empty
}

static_library_has_no_global_state() {
    objdump -t "$library.a" | grep -E ' O \.(data|bss|tdata|tbss)' | grep -v '\.data\.rel\.ro' |
        is_empty
}

staged_install() {
    ${MAKE:-make} install DESTDIR="$scratch/a stage" PREFIX=/opt/minml
    grep -qx prefix=/opt/minml "$scratch/a stage/opt/minml/lib/pkgconfig/minml.pc"
    ${MAKE:-make} uninstall DESTDIR="$scratch/a stage" PREFIX=/opt/minml
    find "$scratch/a stage" ! -type d | is_empty
}

uninstall() {
    ${MAKE:-make} uninstall PREFIX="$prefix" LDCONFIG=true
    find "$prefix" ! -type d | is_empty
}

cp -R tests/install "$scratch/source"
${MAKE:-make} -s install PREFIX="$prefix" LDCONFIG=true

passed=0 failed=0
set +e
for check in c_host cxx_host static_host_without_the_stepper cmake_hosts command_and_manual \
    shared_library_exports_exactly_the_header shared_library_is_small_and_needs_little \
    static_library_has_only_its_own_names static_library_has_no_global_state \
    staged_install uninstall; do
    (set -e; $check) > "$scratch/log" 2>&1
    if [ $? = 0 ]; then
        passed=$((passed + 1))
    else
        failed=$((failed + 1))
        echo "FAILED $check"
        cat "$scratch/log"
    fi
done
echo "install: $passed passed, $failed failed"
[ $failed = 0 ]
