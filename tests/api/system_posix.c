/* Pipes, signals, commands and the limits of a process, as a host sees them on POSIX. */
#define _XOPEN_SOURCE 700
#include "folder.h"
#include "interrupted.h"
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>

#define LOSE_OUTPUT "val out = TextIO.openOut \"/dev/full\" val () = TextIO.output (out, \"a\")"
#define LOSS_REPORT "error: output to /dev/full was lost: No space left on device\n"

static void output_lost_at_close_is_reported(void **state) {
    minml_machine *m = *state;
    static Output output;
    minml_set_output(m, capture, &output, NULL);
    GIVES(LOSE_OUTPUT, "()");
    minml_close(m);
    *state = NULL;
    assert_string_equal(output.text, LOSS_REPORT);
}

TEST(output_lost_at_a_collection_fails_the_next_exit) {
    static Output output;
    minml_set_output(m, capture, &output, NULL);
    GIVES("let " LOSE_OUTPUT " in () end", "()");
    minml_collect(m);
    assert_string_equal(output.text, LOSS_REPORT);
    ENDS(MINML_EXITED, "OS.Process.exit OS.Process.success : unit");
    assert_int_equal(minml_exit_code(m), 1);
    ENDS(MINML_EXITED, "OS.Process.exit OS.Process.success : unit");
    assert_int_equal(minml_exit_code(m), 0);
}

TEST(output_that_nobody_reads_is_reported) {
    static Output output;
    minml_set_output(m, capture, &output, NULL);
    assert_int_equal(mkfifo("a", 0600), 0);
    int ends = open("a", O_RDWR | O_NONBLOCK);
    while (write(ends, "full", 4) > 0) continue;
    ENDS(MINML_EXITED, "TextIO.output (TextIO.openOut \"a\", \"more\"); OS.Process.exit 0 : unit");
    close(ends);
    assert_int_equal(minml_exit_code(m), 1);
    CONTAINS(output.text, "output to a was lost: nothing is reading it");
}

TEST(a_file_at_the_size_limit_raises_io) {
    GIVES("val out = TextIO.openOut \"a\"\n"
          "fun write text = (TextIO.output (out, text); TextIO.flushOut out; true)\n"
          "                 handle IO.Io _ => false",
          "()");
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    minml_value write = EVAL("write"), wrote;
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){2, usual.rlim_max}), 0);
    minml_status status = minml_call(m, write, minml_make_string(m, "abc", 3), &wrote);
    setrlimit(RLIMIT_FSIZE, &usual);
    OK(status);
    assert_string_equal(minml_show(m, wrote), "false");
    assert_int_equal(size_of("a"), 2);
}

TEST(a_pipe_that_lost_its_reader_raises_io) {
    assert_int_equal(mkfifo("a", 0600), 0);
    int reader = open("a", O_RDONLY | O_NONBLOCK);
    GIVES("val out = TextIO.openOut \"a\"", "()");
    close(reader);
    GIVES("(TextIO.output (out, \"abc\"); TextIO.flushOut out; 0) handle IO.Io _ => 1", "1");
}

TEST(lost_files_do_not_use_up_the_descriptors) {
    GIVES("fun leak 0 = () | leak n = (TextIO.openOut \"a\"; OS.FileSys.openDir \".\"; "
          "leak (n - 1))",
          "()");
    struct rlimit usual, few;
    getrlimit(RLIMIT_NOFILE, &usual);
    few = (struct rlimit){.rlim_cur = 32, .rlim_max = usual.rlim_max};
    assert_int_equal(setrlimit(RLIMIT_NOFILE, &few), 0);
    minml_status status = minml_eval(m, "leak 60", NULL);
    setrlimit(RLIMIT_NOFILE, &usual);
    assert_int_equal(status, MINML_OK);
}

static int count_open_descriptors(void) {
    int count = 0;
    for (int descriptor = 0; descriptor < 1024; descriptor++)
        count += fcntl(descriptor, F_GETFD) != -1;
    return count;
}

/* The host needs descriptors too, and a large heap would otherwise make collections rare. */
TEST(lost_files_are_closed_long_before_that) {
    EVAL("val kept = List.tabulate (100000, fn i => (i, i))");
    minml_value leak = EVAL("fn () => ignore (TextIO.openIn \"/dev/null\")");
    int before = count_open_descriptors();
    for (int i = 0; i < SCALED(600); i++) {
        OK(minml_call(m, leak, minml_make_unit(m), NULL));
        if (i % 16 == 0) assert_in_range(count_open_descriptors() - before, 0, 150);
    }
}

TEST(the_directory_may_be_renamed) {
    GIVES("structure F = OS.FileSys val top = F.getDir () val () = (F.mkDir \"a\"; F.chDir \"a\")",
          "()");
    assert_int_equal(rename("a", "b"), 0);
    GIVES("TextIO.closeOut (TextIO.openOut \"c\");\n"
          "(F.getDir () = top ^ \"/b\", F.fullPath \"c\" = top ^ \"/b/c\",\n"
          " OS.Process.system \"rm c\")",
          "(true, true, 0)");
    assert_int_equal(rmdir("b"), 0);
    GIVES("F.getDir () handle OS.SysErr (_, SOME e) => OS.errorName e", "\"noent\"");
    GIVES("F.chDir \"..\"; F.getDir () = top", "true");
}

TEST(a_variable_is_found_by_its_whole_name) {
    setenv("MINML_PAIR", "key=value", 1);
    GIVES("map OS.Process.getEnv [\"MINML_PAIR\", \"MINML_PAIR=key\"]",
          "[SOME \"key=value\", NONE]");
}

TEST(a_command_has_the_usual_signals) {
    sigset_t termination, usual_mask;
    sigemptyset(&termination);
    sigaddset(&termination, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &termination, &usual_mask);
    void (*usual_handler)(int) = signal(SIGPIPE, SIG_IGN);
    minml_value value;
    minml_status status =
        minml_eval(m, "map OS.Process.system [\"kill -PIPE $$\", \"kill -TERM $$\"]", &value);
    signal(SIGPIPE, usual_handler);
    pthread_sigmask(SIG_SETMASK, &usual_mask, NULL);
    OK(status);
    SHOWS(value, "[141, 143]");
}

static void reap_children(int number) {
    int interrupted_errno = errno;
    (void)number;
    while (waitpid(-1, NULL, WNOHANG) > 0) continue;
    errno = interrupted_errno;
}

TEST(a_host_may_reap_its_children_or_ignore_them) {
    void (*const handlers[])(int) = {reap_children, SIG_IGN, SIG_DFL};
    for (size_t i = 0; i < sizeof handlers / sizeof handlers[0]; i++) {
        sigaction(SIGCHLD, &(struct sigaction){.sa_handler = handlers[i]}, NULL);
        GIVES("map OS.Process.system [\"exit 3\", \"sleep 0.05\", \"kill -KILL $$\"]",
              "[3, 0, 137]");
    }
}

TEST(a_command_inherits_the_hosts_descriptors) {
    int file = open("a", O_WRONLY | O_CREAT, 0600);
    assert_true(file < 8 && dup2(file, 8) == 8 && dup2(file, 9) == 9);
    GIVES("OS.Process.system \"printf a >&8; printf b >&9\"", "0");
    close(file), close(8), close(9);
    assert_int_equal(size_of("a"), 2);
}

TEST(a_command_may_leave_a_job_running) {
    assert_int_equal(mkfifo("a", 0600), 0);
    GIVES("OS.Process.system \"echo late > a &\"", "0");
    minml_collect(m);
    GIVES("TextIO.inputAll (TextIO.openIn \"a\")", "\"late\\n\"");
}

TEST(a_read_is_interrupted_and_resumed) {
    assert_int_equal(mkfifo("a", 0600), 0);
    GIVES("val source = TextIO.openIn \"a\" val sink = TextIO.openOut \"a\"", "()");
    GIVES("(TextIO.output (sink, \"ab\"); TextIO.flushOut sink)", "()");
    minml_value value = interrupted(m, "TextIO.inputLine source");
    GIVES("(TextIO.output (sink, \"c\"); TextIO.closeOut sink)", "()");
    OK(minml_resume(m, value, minml_make_unit(m), &value));
    SHOWS(value, "SOME \"abc\\n\"");
}

TEST(every_kind_of_wait_is_interrupted) {
    assert_int_equal(mkfifo("a", 0600), 0);
    interrupted(m, "OS.Process.sleep (Time.fromSeconds 100000)");
    interrupted(m, "OS.IO.poll ([], NONE)");
    interrupted(m, "OS.Process.system \"exec sleep 1000\"");
    interrupted(m, "TextIO.openOut \"a\"");
    GIVES("val source = TextIO.openIn \"a\" val sink = TextIO.openOut \"a\"", "()");
    interrupted(m, "while true do TextIO.output (sink, StringCvt.padLeft #\" \" 30000 \"\")");
    GIVES("TextIO.closeIn source", "()");
}

/* The pipe ends only when every process that holds it has. */
TEST(a_dropped_run_ends_its_whole_command) {
    assert_int_equal(mkfifo("a", 0600), 0);
    int reader = open("a", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    minml_scope scope = minml_open_scope(m);
    interrupted(m, "OS.Process.system \"sh -c '(echo; sleep 1000) | cat; true' > a; true\"");
    char byte;
    fcntl(reader, F_SETFL, 0);
    while (read(reader, &byte, 1) == 0) continue;
    OK(minml_close_scope(m, scope));
    minml_collect(m);
    assert_int_equal(read(reader, &byte, 1), 0);
    close(reader);
}

/* The last case, since it changes the process's zone. 2021-11-07 01:30 came twice there. */
TEST(local_dates_follow_the_zone) {
    setenv("TZ", "JST-9", 1);
    GIVES("Date.hour (Date.fromTimeLocal Time.zeroTime)", "9");
    setenv("TZ", "EST5EDT,M3.2.0,M11.1.0", 1);
    GIVES("map (fn s => let val d = Date.fromTimeLocal (Time.fromSeconds s)\n"
          "  in (Date.fmt \"%X %Z\" d, Time.toSeconds (Date.toTime d) = s) end)\n"
          "  [1636263000, 1636266600, 1615705200]",
          "[(\"01:30:00 EDT\", true), (\"01:30:00 EST\", true), (\"03:00:00 EDT\", true)]");
    GIVES("map (fn month => Date.isDst (Date.date {year = 2021, month = month, day = 1,\n"
          "  hour = 0, minute = 0, second = 0, offset = NONE})) [Date.Jan, Date.Jul]",
          "[SOME false, SOME true]");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CASE(output_lost_at_close_is_reported),
        CASE(output_lost_at_a_collection_fails_the_next_exit),
        CASE(output_that_nobody_reads_is_reported),
        CASE(a_file_at_the_size_limit_raises_io),
        CASE(a_pipe_that_lost_its_reader_raises_io),
        CASE(lost_files_do_not_use_up_the_descriptors),
        CASE(lost_files_are_closed_long_before_that),
        CASE(the_directory_may_be_renamed),
        CASE(a_variable_is_found_by_its_whole_name),
        CASE(a_command_has_the_usual_signals),
        CASE(a_host_may_reap_its_children_or_ignore_them),
        CASE(a_command_inherits_the_hosts_descriptors),
        CASE(a_command_may_leave_a_job_running),
        CASE(a_read_is_interrupted_and_resumed),
        CASE(every_kind_of_wait_is_interrupted),
        CASE(a_dropped_run_ends_its_whole_command),
        CASE(local_dates_follow_the_zone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
