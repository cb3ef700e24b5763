/* An event loop that shares one machine between ten thousand scripts.
 *
 * Each turn gives a script a slice of fuel. It pauses when that runs out, or when it makes a
 * request, which is answered some ticks later as a server's would be. Either way the pause is a
 * continuation, which waits in a table until its turn comes again.
 *
 *     make examples && build/examples/event_loop */
#include <inttypes.h>
#include <minml.h>
#include <stdio.h>

enum { TASKS = 10000, FUEL_PER_TURN = 100, TURNS_ALLOWED = 200 };

static const char SCRIPT[] = "fun count (0, total) = total"
                             "  | count (n, total) = count (n - 1, total + 1)"
                             "fun spin () = spin ();"
                             "fn 13 => spin ()" /* this one cannot hold up the others */
                             " | id => count (id mod 500, square id) - square (id - 1)";

typedef struct {
    minml_value rest;   /* the continuation; 0 once the task has ended */
    minml_value answer; /* what to resume it with */
    int64_t wakes_at;
    int turns;
} Task;

typedef struct {
    Task tasks[TASKS];
    Task *current;
    int64_t now, total;
    int finished, stopped;
} Loop;

/* To the script this is an ordinary function. */
static minml_status square(minml_machine *m, void *data, minml_value number, minml_value *result) {
    Loop *loop = data;
    int64_t n;
    (void)result;
    minml_to_int(m, number, &n);
    if (n < -TASKS || n > TASKS) return minml_fail(m, "too big to square");
    loop->current->answer = minml_keep(m, minml_make_int(m, n * n));
    loop->current->wakes_at = loop->now + 1 + (n & 7);
    return MINML_SUSPENDED;
}

/* The first turn calls `script` with the task's number, and later turns resume it. */
static void take_turn(minml_machine *m, Loop *loop, Task *task, minml_value script) {
    minml_scope scope = minml_open_scope(m);
    minml_value rest = task->rest, answer = task->answer, result;
    task->rest = task->answer = 0;
    loop->current = task;
    minml_set_option(m, MINML_FUEL, FUEL_PER_TURN);
    minml_status status =
        rest ? minml_resume(m, rest, answer ? answer : minml_make_unit(m), &result)
             : minml_call(m, script, minml_make_int(m, task - loop->tasks), &result);

    int64_t value;
    bool paused = status == MINML_SUSPENDED || status == MINML_OUT_OF_FUEL;
    if (paused && ++task->turns < TURNS_ALLOWED) {
        task->rest = minml_keep(m, result);
    } else if (status == MINML_OK && minml_to_int(m, result, &value) == MINML_OK) {
        loop->total += value;
        loop->finished++;
    } else {
        printf("task %td stopped: %s\n", task - loop->tasks, minml_status_name(status));
        loop->stopped++;
    }
    minml_release(m, rest);
    minml_release(m, answer);
    minml_close_scope(m, scope);
}

int main(void) {
    static Loop loop;
    minml_machine *m = minml_open();
    minml_value script;
    if (!m) return 1;
    minml_define(m, "square", "int -> int", square, &loop, NULL);
    if (minml_eval(m, SCRIPT, &script) != MINML_OK) {
        fputs(minml_error_message(m), stderr);
        minml_close(m);
        return 1;
    }
    for (; loop.finished + loop.stopped < TASKS; loop.now++) {
        for (Task *task = loop.tasks; task < loop.tasks + TASKS; task++) {
            bool ready = loop.now == 0 || (task->rest && task->wakes_at <= loop.now);
            if (ready) take_turn(m, &loop, task, script);
        }
    }
    printf("%d tasks finished, with a total of %" PRId64 "\n", loop.finished, loop.total);
    minml_close(m);
    return 0;
}
