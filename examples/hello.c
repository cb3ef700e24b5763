/* The smallest host: it gives a script one C function, and prints the script's value.
 *
 *     cc hello.c $(pkg-config --cflags --libs minml) -lm */
#include <math.h>
#include <minml.h>
#include <stdio.h>

int main(void) {
    minml_machine *m = minml_open();
    minml_value value;
    if (!m) return 1;
    minml_bind(m, "hypot", "real * real -> real", (minml_cfunc)hypot);
    minml_status status = minml_eval(m, "map hypot [(3.0, 4.0), (5.0, 12.0)]", &value);
    puts(status == MINML_OK ? minml_show(m, value) : minml_error_message(m));
    minml_close(m);
    return status != MINML_OK;
}
