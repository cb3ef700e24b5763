#include "syntax/paths.h"
#include <string.h>

#ifdef _WIN32

/* The length of what makes a path start elsewhere than in the current directory: a slash, the two
 * before a server's name, or a drive. */
static size_t root_length(const char *path) {
    size_t drive = path[0] && path[1] == ':' ? 2 : 0, slashes = strspn(path + drive, "/");
    return drive + (slashes > 1 && !drive ? 2 : slashes > 0);
}

static char *copy_with_slashes(Arena *arena, const char *path, size_t length) {
    char *copy = arena_allocate(arena, length + 1);
    for (size_t i = 0; i < length; i++) copy[i] = (char)(path[i] == '\\' ? '/' : path[i]);
    return copy;
}

#else

static size_t root_length(const char *path) { return *path == '/'; }

#endif

/* Removes empty and `.` parts, and each `..` with the part before it, in place. */
static void normalise_path(char *path) {
    char *start = path + root_length(path), *floor = start, *end = floor;
    for (const char *part = floor; *part;) {
        size_t length = strcspn(part, "/");
        const char *next = part + length + (part[length] == '/');
        bool is_parent = length == 2 && memcmp(part, "..", 2) == 0;
        if (is_parent && end > floor) {
            while (end > floor && *--end != '/') continue;
        } else if (length > 1 || (length == 1 && *part != '.')) {
            if (end > start && end[-1] != '/') *end++ = '/';
            memmove(end, part, length);
            end += length;
            if (is_parent) floor = end;
        }
        part = next;
    }
    *end = '\0';
}

Symbol *path_from(Arena *arena, const char *base, const char *path, size_t length) {
#ifdef _WIN32
    base = copy_with_slashes(arena, base, strlen(base));
    path = copy_with_slashes(arena, path, length);
#endif
    const char *slash = root_length(path) > 0 ? NULL : strrchr(base, '/');
    size_t directory = slash ? (size_t)(slash - base) + 1 : 0;
    char *joined = arena_allocate(arena, directory + length + 1);
    memcpy(joined, base, directory);
    memcpy(joined + directory, path, length);
    normalise_path(joined);
    return symbol_of(arena->context, joined);
}

Symbol *path_normal(Arena *arena, const char *path) {
    return path_from(arena, "", path, strlen(path));
}

static bool is_separator(char character) {
#ifdef _WIN32
    if (character == '\\') return true;
#endif
    return character == '/';
}

bool path_is_within(const Symbol *path, const Symbol *place) {
    uint32_t length = place->length;
    if (length == 0) return root_length(path->text) == 0 && strncmp(path->text, "../", 3) != 0;
    if (strncmp(path->text, place->text, length) != 0) return false;
    const char *rest = path->text + length;
    if (*rest == '\0' || is_separator(place->text[length - 1])) return true;
    return is_separator(*rest) && strncmp(rest, "/../", 4) != 0;
}

bool path_is_basis(const char *path) {
    const char *ending = strrchr(path, '.');
    return ending && strcmp(ending, ".mlb") == 0;
}
