/* A web server on libuv, whose pages are a script.
 *
 * The script is loaded once. Each request gets a clone of that machine, so none can disturb
 * another, and a deadline. Its threads' calls to the shop overlap, its sleeps are the loop's
 * timers, and it computes in slices of fuel, so no request holds up the rest.
 *
 *     make examples && build/examples/server examples/server.mml
 *     curl http://127.0.0.1:PORT/prices/tea/cake/jam */
#define _POSIX_C_SOURCE 200809L /* for uv.h */
#include <minml.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <uv.h>

enum { FUEL_PER_TURN = 100000, MEMORY_PER_REQUEST = 32 << 20 };
enum { USUAL_DEADLINE = 1000, SHOP_DELAY = 50 }; /* in milliseconds */

typedef struct {
    uv_tcp_t listener;
    uv_signal_t stop;
    minml_machine *loaded;
    minml_value respond;
    uint64_t deadline;
} Server;

typedef struct Call Call;

/* Every libuv handle of a request has it as `data`, and the last to close frees it. */
typedef struct {
    Server *server;
    uv_tcp_t client;
    uv_timer_t deadline;
    uv_idle_t turn;
    uv_write_t write;
    int open_handles;
    char head[2048], *response;
    size_t head_length;
    minml_machine *m;
    minml_value pause;
    Call *calls; /* that have not been answered */
    int call_count, most_calls;
} Request;

/* A call that a script waits for. A timer stands in for the remote service. */
struct Call {
    uv_timer_t timer; /* first, so that it leads back here */
    Call *next;
    minml_value ticket, answer;
    bool raises;
};

/* ---- Ending a request ---- */

static void forget_handle(uv_handle_t *handle) {
    Request *request = handle->data;
    if (--request->open_handles > 0) return;
    free(request->response);
    free(request);
}

static void free_call(uv_handle_t *timer) {
    forget_handle(timer);
    free(timer);
}

static void hang_up(uv_write_t *write, int status) {
    (void)status;
    uv_close((uv_handle_t *)write->handle, forget_handle);
}

/* Closing the clone ends its threads and tickets, wherever they have got to. */
static void finish(Request *request, const char *status, const char *body, size_t length) {
    enum { ROOM_FOR_HEAD = 200 };
    request->response = malloc(ROOM_FOR_HEAD + length);
    uv_buf_t bytes = {0};
    if (request->response) {
        int head = snprintf(request->response, ROOM_FOR_HEAD,
                            "HTTP/1.0 %s\r\nContent-Length: %zu\r\nCalls-At-Once: %d\r\n\r\n",
                            status, length, request->most_calls);
        memcpy(request->response + head, body, length);
        bytes = uv_buf_init(request->response, (unsigned)((size_t)head + length));
    }
    minml_close(request->m);
    for (Call *call = request->calls; call; call = call->next)
        uv_close((uv_handle_t *)&call->timer, free_call);
    uv_close((uv_handle_t *)&request->deadline, forget_handle);
    uv_close((uv_handle_t *)&request->turn, forget_handle);
    uv_stream_t *client = (uv_stream_t *)&request->client;
    uv_read_stop(client);
    if (!request->response || uv_write(&request->write, client, &bytes, 1, hang_up) != 0)
        uv_close((uv_handle_t *)client, forget_handle);
}

static void refuse(Request *request, const char *status, const char *why) {
    finish(request, status, why, strlen(why));
}

static void miss_deadline(uv_timer_t *timer) {
    refuse(timer->data, "504 Gateway Timeout", "too slow");
}

/* ---- Running its script ---- */

static void take_turn(uv_idle_t *turn);

static void after_turn(Request *request, minml_status status, minml_value result) {
    const char *body;
    size_t length;
    if (status == MINML_WAITING || status == MINML_OUT_OF_FUEL) {
        request->pause = result;
        if (status == MINML_OUT_OF_FUEL) uv_idle_start(&request->turn, take_turn);
    } else if (status == MINML_OK && !minml_to_string(request->m, result, &body, &length)) {
        finish(request, "200 OK", body, length);
    } else {
        refuse(request, "500 Internal Server Error", minml_error_message(request->m));
    }
}

static void take_turn(uv_idle_t *turn) {
    Request *request = turn->data;
    minml_machine *m = request->m;
    minml_value result, unit = minml_make_unit(m);
    uv_idle_stop(turn);
    minml_set_option(m, MINML_FUEL, FUEL_PER_TURN);
    minml_status status = minml_resume(m, request->pause, unit, &result);
    minml_release(m, request->pause);
    minml_release(m, unit);
    after_turn(request, status, result);
}

static void start_script(Request *request, const char *path, size_t length) {
    minml_value respond, result;
    Server *server = request->server;
    if (minml_clone(server->loaded, &server->respond, 1, &request->m, &respond) != MINML_OK) {
        refuse(request, "503 Service Unavailable", minml_error_message(server->loaded));
        return;
    }
    minml_machine *m = request->m;
    minml_set_data(m, request);
    minml_set_option(m, MINML_FUEL, FUEL_PER_TURN);
    minml_status status = minml_call(m, respond, minml_make_string(m, path, length), &result);
    after_turn(request, status, result);
}

/* ---- What scripts wait for ---- */

static void answer_call(uv_timer_t *timer) {
    Call *call = (Call *)timer;
    Request *request = timer->data;
    (call->raises ? minml_answer_raise : minml_answer)(request->m, call->ticket, call->answer);
    minml_release(request->m, call->ticket);
    minml_release(request->m, call->answer);
    Call **link = &request->calls;
    while (*link != call) link = &(*link)->next;
    *link = call->next;
    request->call_count--;
    uv_close((uv_handle_t *)timer, free_call);
    uv_idle_start(&request->turn, take_turn);
}

/* The machine's memory limit does not cover the host's side of a call, so those are counted. */
static minml_status answer_later(minml_machine *m, uint64_t delay, minml_value answer,
                                 bool raises) {
    enum { MOST_CALLS = 1000 };
    Request *request = minml_get_data(m);
    if (!request) return minml_fail(m, "only a request can wait");
    Call *call = request->call_count < MOST_CALLS ? malloc(sizeof *call) : NULL;
    if (!call) return minml_fail(m, "too many calls at once");
    *call = (Call){.next = request->calls, .answer = minml_keep(m, answer), .raises = raises};
    minml_status status = call->answer ? minml_wait(m, &call->ticket) : minml_error_status(m);
    if (status != MINML_WAITING) {
        free(call);
        return status;
    }
    uv_timer_init(request->client.loop, &call->timer);
    call->timer.data = request;
    uv_timer_start(&call->timer, answer_call, delay, 0);
    request->calls = call;
    request->open_handles++;
    if (++request->call_count > request->most_calls) request->most_calls = request->call_count;
    return status;
}

/* The shop charges by the letter, has no gold, and takes an hour to look for truffles. */
static minml_status price(minml_machine *m, void *data, minml_value item, minml_value *result) {
    (void)data, (void)result;
    const char *name;
    size_t length;
    minml_status status = minml_to_string(m, item, &name, &length);
    if (status != MINML_OK) return status;
    if (strcmp(name, "gold") == 0)
        return answer_later(m, SHOP_DELAY, minml_make_constructor(m, 0, "Fail", item), true);
    uint64_t delay = strcmp(name, "truffles") == 0 ? 3600000 : SHOP_DELAY;
    return answer_later(m, delay, minml_make_int(m, 10 * (int64_t)length), false);
}

static minml_status sleep_in_loop(minml_machine *m, void *data, minml_value time,
                                  minml_value *result) {
    (void)data, (void)result;
    int64_t microseconds = 0;
    minml_to_int(m, time, &microseconds);
    return answer_later(m, (uint64_t)(microseconds + 999) / 1000, minml_make_unit(m), false);
}

/* ---- Connections ---- */

static void lend_buffer(uv_handle_t *client, size_t wanted, uv_buf_t *buffer) {
    (void)wanted;
    Request *request = client->data;
    *buffer = uv_buf_init(request->head + request->head_length,
                          (unsigned)(sizeof request->head - 1 - request->head_length));
}

static void read_head(uv_stream_t *client, ssize_t count, const uv_buf_t *buffer) {
    (void)buffer;
    Request *request = client->data;
    if (count > 0) request->head_length += (size_t)count;
    if (count >= 0 && !strstr(request->head, "\r\n\r\n")) return;
    uv_read_stop(client);
    if (count < 0 || strncmp(request->head, "GET /", strlen("GET /")) != 0) {
        refuse(request, "400 Bad Request", "this server takes only a short GET");
        return;
    }
    const char *path = request->head + strlen("GET ");
    start_script(request, path, strcspn(path, " \r"));
}

static void accept_client(uv_stream_t *listener, int status) {
    if (status < 0) return;
    Request *request = calloc(1, sizeof *request);
    if (!request) abort();
    request->server = listener->data;
    uv_tcp_init(listener->loop, &request->client);
    uv_timer_init(listener->loop, &request->deadline);
    uv_idle_init(listener->loop, &request->turn);
    request->client.data = request->deadline.data = request->turn.data = request;
    request->open_handles = 3;
    uv_timer_start(&request->deadline, miss_deadline, request->server->deadline, 0);
    if (uv_accept(listener, (uv_stream_t *)&request->client) == 0)
        uv_read_start((uv_stream_t *)&request->client, lend_buffer, read_head);
}

/* The loop ends once the requests in hand have. */
static void stop_listening(uv_signal_t *stop, int number) {
    (void)number;
    Server *server = stop->data;
    uv_close((uv_handle_t *)&server->listener, NULL);
    uv_close((uv_handle_t *)stop, NULL);
}

static int serve(Server *server) {
    uv_loop_t *loop = uv_default_loop();
    struct sockaddr_in address;
    int size = sizeof address;
    uv_ip4_addr("127.0.0.1", 0, &address);
    uv_tcp_init(loop, &server->listener);
    uv_signal_init(loop, &server->stop);
    server->listener.data = server->stop.data = server;
    int error = uv_tcp_bind(&server->listener, (struct sockaddr *)&address, 0);
    if (!error) error = uv_listen((uv_stream_t *)&server->listener, SOMAXCONN, accept_client);
    if (!error) error = uv_tcp_getsockname(&server->listener, (struct sockaddr *)&address, &size);
    if (error) {
        fprintf(stderr, "cannot listen: %s\n", uv_strerror(error));
        return 1;
    }
    signal(SIGPIPE, SIG_IGN);
    uv_signal_start(&server->stop, stop_listening, SIGINT);
    printf("listening on http://127.0.0.1:%d\n", ntohs(address.sin_port));
    fflush(stdout);
    uv_run(loop, UV_RUN_DEFAULT);
    return uv_loop_close(loop) != 0;
}

/* ---- Loading the script ---- */

static minml_status load(Server *server, const char *path, FILE *file) {
    static char source[1 << 20];
    minml_machine *m = server->loaded;
    minml_program *program = NULL;
    size_t length = fread(source, 1, sizeof source, file);
    minml_status status = minml_set_option(m, MINML_MEMORY_LIMIT, MEMORY_PER_REQUEST);
    if (!status) status = minml_define(m, "Shop.price", "string -> int", price, NULL, NULL);
    if (!status) status = minml_set_sleeper(m, sleep_in_loop, NULL, NULL);
    if (!status) status = minml_parse(m, path, source, length, &program);
    if (!status)
        status = minml_expect_module(m, program, "Site", "sig val respond : string -> string end");
    if (!status) status = minml_run(m, program, NULL);
    minml_program_free(m, program);
    return status ? status : minml_lookup(m, "Site.respond", &server->respond);
}

int main(int count, char **arguments) {
    FILE *file = count == 2 || count == 3 ? fopen(arguments[1], "rb") : NULL;
    if (!file) {
        fputs("usage: server SCRIPT [DEADLINE IN MILLISECONDS]\n", stderr);
        return 2;
    }
    Server server = {.loaded = minml_open(),
                     .deadline = count == 3 ? strtoull(arguments[2], NULL, 10) : USUAL_DEADLINE};
    bool is_loaded = server.loaded && load(&server, arguments[1], file) == MINML_OK;
    fclose(file);
    if (server.loaded && !is_loaded) fputs(minml_error_message(server.loaded), stderr);
    int status = is_loaded ? serve(&server) : 1;
    minml_close(server.loaded);
    return status;
}
