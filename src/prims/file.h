/* Open files, directories and the standard streams, as their primitives share them.
 *
 * The descriptors that the machine opens never block. Waiting is done with poll, so that an
 * interrupt is noticed. */
#ifndef MINML_PRIMS_FILE_H
#define MINML_PRIMS_FILE_H

#include "prims/system.h"
#include <dirent.h>

typedef struct File {
    Cell cell;
    int descriptor;   /* -1 once closed */
    bool is_standard; /* the host's: never closed, and written through its hook */
    bool is_regular;  /* never makes anyone wait */
    DIR *directory;   /* owns the descriptor, if it is set */
    size_t capacity, used;
    char buffer[];
} File;

static inline File *file_of(Value value) { return (File *)value_cell(value); }

/* 0, or why the descriptor may not be used. Charges for using it. */
int file_permit(Vm *vm, const File *file);

/* Waits for one of poll's events. False if the run was interrupted first. */
bool file_await(Vm *vm, const File *file, short events);

/* Writes as much of the buffer as takes no waiting. Returns 0 if that was all; else EAGAIN or
 * another error, and the rest stays in the buffer. */
int file_drain(File *file);
/* Empties the buffer. Returns 0, ERROR_RETRY, or an error, which loses what was left. */
int file_flush(Vm *vm, File *file);

#endif
