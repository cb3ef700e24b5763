#!/bin/sh
# Builds hosts from the source archive that make dist wrote in the build directory $1, with make and
# with CMake. Nothing is optimised, to save time.
set -eu
. tests/install/common.sh

build=$1
tar -xzf "$build/dist/minml-$version.tar.gz" -C "$scratch"
sources=$scratch/minml-$version

# The options of the make that runs this script must not reach these builds.
export MAKEFLAGS="-j$(nproc)"

# configure_host DIRECTORY OPTION...
configure_host() {
    cmake -S "$scratch/hosts/vendored" -DCMAKE_C_FLAGS='-Wall -Wextra -Werror' \
        -DCMAKE_INSTALL_LIBDIR=lib -B "$@"
}

with_make() {
    make -s -C "$sources" BUILD="$scratch/make" CFLAGS=-O0 MINML_NO_FFI=1 FFI_LIBS=-lmissing
    cc -DMINML_NO_FFI -I"$sources/include" "$host" "$scratch/make/libminml.a" -lm -o "$scratch/host"
    answers "$scratch/host"
    answers "$scratch/make/minml" -e '[2, 42]'
    make -q -C "$sources" BUILD="$scratch/make" MINML_NO_FFI=1
    fails make -q -C "$sources" BUILD="$scratch/make"
}

as_a_subdirectory() {
    cp -R "$sources" "$scratch/third party"
    configure_host "$scratch/parent" -DFOLDER="$scratch/third party"
    cmake --build "$scratch/parent"
    answers "$scratch/parent/host"
    defines_only_its_own_names "$scratch/parent/minml/libminml.a"
}

both_builds_embed_the_same_text() {
    cmp "$build/library.inc" "$scratch/parent/minml/generated/library.inc"
    cmp "$build/stepper_page.inc" "$scratch/parent/minml/generated/stepper_page.inc"
}

a_parent_gets_only_the_library() {
    [ ! -e "$scratch/parent/minml/minml" ]
    grep -qx 'CMAKE_BUILD_TYPE:STRING=' "$scratch/parent/CMakeCache.txt"
    cmake --install "$scratch/parent" --prefix "$scratch/nothing"
    [ ! -e "$scratch/nothing" ]
}

a_parent_can_ask_for_the_rest() {
    configure_host "$scratch/parent" -DMINML_COMMAND=ON -DMINML_INSTALL=ON
    cmake --build "$scratch/parent"
    cmake --install "$scratch/parent" --prefix "$scratch/static"
    serves_hosts_after_a_move "$scratch/static" "$scratch/static & moved"
    answers "$scratch/static & moved/bin/minml" -e '[2, 42]'
}

a_change_to_the_library_is_built() {
    echo 'structure List = struct fun map f items = (print "changed "; List.map f items) end' \
        >> "$scratch/third party/lib/data/list.sml"
    cmake --build "$scratch/parent"
    [ "$("$scratch/parent/host")" = 'changed [2, 42]' ]
}

shared_from_a_git_url() {
    git -C "$sources" init --quiet
    git -C "$sources" add .
    git -C "$sources" -c user.name=test -c user.email=test@example.invalid commit --quiet -m Release
    git -C "$sources" tag release
    configure_host "$scratch/fetched" -DURL="file://$sources" -DBUILD_SHARED_LIBS=ON \
        -DMINML_NO_STEPPER=ON -DMINML_COMMAND=ON -DMINML_INSTALL=ON
    cmake --build "$scratch/fetched"
    answers "$scratch/fetched/host"
    cmake --install "$scratch/fetched" --prefix "$scratch/shared"
    rm -r "$scratch/fetched"
    exports_exactly_the_header "$scratch/shared/lib/libminml.so"
    serves_hosts_after_a_move "$scratch/shared" "$scratch/shared & moved"
    answers "$scratch/shared & moved/bin/minml" -e '[2, 42]'
}

a_missing_libffi_is_explained() {
    set -- -S "$sources" -B "$scratch/alone" -DCMAKE_FIND_ROOT_PATH="$scratch/empty" \
        -DCMAKE_FIND_ROOT_PATH_MODE_LIBRARY=ONLY
    fails cmake "$@" 2> "$scratch/message"
    grep -q 'MinML needs libffi' "$scratch/message"
    cmake "$@" -DMINML_NO_FFI=ON
}

run_checks sources with_make as_a_subdirectory both_builds_embed_the_same_text \
    a_parent_gets_only_the_library a_parent_can_ask_for_the_rest a_change_to_the_library_is_built \
    shared_from_a_git_url a_missing_libffi_is_explained
