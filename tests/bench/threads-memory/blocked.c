/* The memory that a thread holds while it waits on a channel, over a million of them. */
#include <minml.h>
#include <stdio.h>

enum { THREADS = 1000000, MOST_BYTES_EACH = 400 };

static const char definitions[] =
    "val channel : int Channel.channel = Channel.new ()\n"
    "val total = ref 0\n"
    "fun wait () = let val n = Channel.receive channel in total := !total + n end\n"
    "fun repeat (0, _) = () | repeat (n, action) = (action (); repeat (n - 1, action))\n"
    "fun measure count =\n"
    "  (repeat (count, fn () => ignore (Thread.spawn wait));\n"
    "   Thread.yield ();\n"
    "   pause ();\n"
    "   repeat (count, fn () => Channel.send (channel, 1));\n"
    "   while !total < count do Thread.yield ())";

static minml_status pause_run(minml_machine *m, void *data, minml_value argument,
                              minml_value *result) {
    (void)m, (void)data, (void)argument, (void)result;
    return MINML_SUSPENDED;
}

static int64_t memory_used(minml_machine *m) {
    minml_collect(m);
    return minml_get_option(m, MINML_MEMORY_USED);
}

/* Bytes for each thread, or -1. Every thread is woken afterwards, so all were alive. */
static int64_t measure(minml_machine *m) {
    minml_value function, paused;
    if (minml_define(m, "pause", "unit -> unit", pause_run, NULL, NULL) ||
        minml_eval(m, definitions, NULL) || minml_lookup(m, "measure", &function))
        return -1;
    int64_t before = memory_used(m);
    if (minml_call(m, function, minml_make_int(m, THREADS), &paused) != MINML_SUSPENDED) return -1;
    int64_t during = memory_used(m);
    return minml_resume(m, paused, minml_make_unit(m), NULL) ? -1 : (during - before) / THREADS;
}

int main(void) {
    minml_machine *m = minml_open();
    if (!m) return 1;
    int64_t bytes = measure(m);
    if (bytes < 0)
        fputs(minml_error_message(m), stderr);
    else
        printf("%d blocked threads: %d bytes each\n", THREADS, (int)bytes);
    minml_close(m);
    return bytes < 0 || bytes > MOST_BYTES_EACH;
}
