/* A host names a layout by its text each time, which is read only the first time. */
#ifndef MINML_MARSHAL_LAYOUTS_H
#define MINML_MARSHAL_LAYOUTS_H

#include "machine/host_frames.h"
#include "marshal/signature.h"

struct KnownLayout {
    Cell cell;
    KnownLayout *next;
    CType *type;
    /* If namespaces differ about its names, those that it was read in; otherwise NULL. */
    Namespace *names, *home;
    Type *accepted; /* the last type of a value that was found to fit it */
    char text[];
};

/* The rare half of layout_find. */
KnownLayout *layout_look_up(minml_machine *m, const char *text);

/* The layout that was last found for a text at some such address, or NULL. */
static inline KnownLayout *layout_recent(const minml_machine *m, const char *text) {
    return m->recent_names.layouts[recent_name_index(text)];
}

static inline bool layout_is(const minml_machine *m, const KnownLayout *layout, const char *text) {
    return strcmp(layout->text, text) == 0 &&
           (!layout->names || (layout->names == m->names && layout->home == host_frame_home(m)));
}

/* May collect. NULL, with the error recorded, if the text is no layout. The result lasts until the
 * next call, or until the host defines a type. */
static inline KnownLayout *layout_find(minml_machine *m, const char *text) {
    KnownLayout *recent = layout_recent(m, text);
    return LIKELY(text && recent && layout_is(m, recent, text)) ? recent : layout_look_up(m, text);
}

#endif
