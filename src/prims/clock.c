/* Clocks, sleep and the local time zone. The sandbox allows them all. */
#define _DEFAULT_SOURCE
#include "prims/system.h"
#include <sys/resource.h>
#include <time.h>

static Value read_clock(Vm *vm, clockid_t clock) {
    struct timespec now = {0};
    clock_gettime(clock, &now);
    vm_charge(vm, 1);
    Value fields[] = {value_of_int(now.tv_sec), value_of_int(now.tv_nsec)};
    return heap_new_record(vm, 0, fields, COUNT_OF(fields));
}

/* () -> (seconds, nanoseconds) since 1970 began */
static Value clock_calendar(Vm *vm, Value *arguments) {
    (void)arguments;
    return read_clock(vm, CLOCK_REALTIME);
}

/* () -> (seconds, nanoseconds) that never go back */
static Value clock_steady(Vm *vm, Value *arguments) {
    (void)arguments;
    return read_clock(vm, CLOCK_MONOTONIC);
}

static Value microseconds(struct timeval time) {
    return value_of_int((int64_t)time.tv_sec * 1000000 + time.tv_usec);
}

/* () -> the microseconds that the process has spent (in its own code, in the kernel) */
static Value clock_processor(Vm *vm, Value *arguments) {
    (void)arguments;
    struct rusage usage = {0};
    getrusage(RUSAGE_SELF, &usage);
    vm_charge(vm, SYSTEM_CALL_WORK);
    Value fields[] = {microseconds(usage.ru_utime), microseconds(usage.ru_stime)};
    return heap_new_record(vm, 0, fields, COUNT_OF(fields));
}

/* nanoseconds -> how many are left. It sleeps for a short part of them, at one unit of fuel a
 * microsecond, so sleep evades neither the fuel limit nor an interrupt. */
static Value clock_sleep(Vm *vm, Value *arguments) {
    int64_t wanted = value_int(arguments[0]), longest = PATIENCE_MILLISECONDS * 1000000L;
    if (wanted <= 0) return value_of_int(0);
    if (system_interrupted(vm)) return arguments[0];
    int64_t part = wanted < longest ? wanted : longest;
    struct timespec rest = {.tv_nsec = part};
    while (nanosleep(&rest, &rest) < 0) continue;
    vm_charge(vm, SYSTEM_CALL_WORK + part / 1000);
    return value_of_int(wanted - part);
}

/* seconds since 1970 -> (seconds east of UTC, isDaylightSaving, the zone's name) at that moment.
 * A moment that the C library cannot place is in UTC. */
static Value clock_zone(Vm *vm, Value *arguments) {
    time_t moment = value_int(arguments[0]);
    struct tm local;
    vm_charge(vm, SYSTEM_CALL_WORK);
    if (!localtime_r(&moment, &local)) local = (struct tm){.tm_zone = "UTC"};
    Value name = system_text(vm, local.tm_zone ? local.tm_zone : "");
    if (name == VALUE_FAILED) return name;
    Value fields[] = {value_of_int(local.tm_gmtoff), value_of_bool(local.tm_isdst > 0), name};
    return heap_new_record(vm, 0, fields, COUNT_OF(fields));
}

const Primitive clock_primitives[] = {
    {"clock_calendar", 1, clock_calendar, NULL},   {"clock_steady", 1, clock_steady, NULL},
    {"clock_processor", 1, clock_processor, NULL}, {"clock_sleep", 1, clock_sleep, NULL},
    {"clock_zone", 1, clock_zone, NULL},           {0},
};
