#include "replayer/view/http.h"

#include "formats/base/alloc.h"

#include <arpa/inet.h>
#include <errno.h>
#include <microhttpd.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

enum {
    MOST_CONNECTIONS = 64,
    IDLE_SECONDS = 600,
};

static const char plain_text[] = "text/plain; charset=utf-8";

static const char *const headers[][2] = {
    {"Content-Security-Policy",
     "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
     "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
     "require-trusted-types-for 'script'"},
    {"X-Content-Type-Options", "nosniff"},
    {"Referrer-Policy", "no-referrer"},
    {"Cross-Origin-Resource-Policy", "same-origin"},
    {"Cross-Origin-Opener-Policy", "same-origin"},
    {"Cache-Control", "no-store"},
};

const char *http_parameter(const struct http_exchange *exchange, const char *name)
{
    return MHD_lookup_connection_value(exchange->connection, MHD_GET_ARGUMENT_KIND, name);
}

void http_fail(struct http_exchange *exchange, enum http_status status, const char *format, ...)
{
    struct text sentence = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprint(&sentence, format, arguments);
    va_end(arguments);
    text_clear(&exchange->body);
    text_append_printable(&exchange->body, text_string(&sentence), sentence.length);
    text_free(&sentence);
    exchange->status = status;
    exchange->type = plain_text;
}

// Another site's name can be made to lead to loopback, but it then stands in this header.
static bool names_this_server(const struct http_server *server, const char *host)
{
    static const char *const names[] = {"127.0.0.1", "localhost"};
    for (size_t i = 0; host && i < COUNT_OF(names); i++) {
        char own[32];
        snprintf(own, sizeof own, "%s:%d", names[i], server->port);
        if (strcmp(host, own) == 0 || (server->port == 80 && strcmp(host, names[i]) == 0))
            return true;
    }
    return false;
}

// The time that it takes tells nothing of the token.
static bool is_token(const struct http_server *server, const char *given, size_t length)
{
    if (length != sizeof server->token - 1)
        return false;
    volatile unsigned difference = 0;
    for (size_t i = 0; i < length; i++)
        difference |= (unsigned)(given[i] ^ server->token[i]);
    return !difference;
}

// The page has the token in its query. All that it loads has it as a folder, where relative
// addresses keep it. NULL without the token.
static const char *path_after_token(const struct http_server *server,
                                    const struct http_exchange *exchange, const char *url)
{
    if (strcmp(url, "/") == 0) {
        const char *given = http_parameter(exchange, "token");
        return given && is_token(server, given, strlen(given)) ? "" : NULL;
    }
    const char *slash = *url == '/' ? strchr(url + 1, '/') : NULL;
    return slash && is_token(server, url + 1, (size_t)(slash - url - 1)) ? slash + 1 : NULL;
}

static enum MHD_Result send_reply(struct http_exchange *exchange)
{
    struct MHD_Response *response = MHD_create_response_from_buffer(
        exchange->body.length, exchange->body.chars, MHD_RESPMEM_MUST_FREE);
    if (!response) {
        text_free(&exchange->body);
        return MHD_NO;
    }
    MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, exchange->type);
    for (size_t i = 0; i < COUNT_OF(headers); i++)
        MHD_add_response_header(response, headers[i][0], headers[i][1]);
    enum MHD_Result result = MHD_queue_response(exchange->connection, exchange->status, response);
    MHD_destroy_response(response);
    return result;
}

static enum MHD_Result handle(void *user, struct MHD_Connection *connection, const char *url,
                              const char *method, const char *version, const char *upload,
                              size_t *upload_size, void **seen)
{
    (void)version;
    (void)upload;
    const struct http_server *server = user;
    bool gets = strcmp(method, MHD_HTTP_METHOD_GET) == 0;
    // A reply to the first call, which has only the headers, would close the connection.
    if (gets && (!*seen || *upload_size)) {
        *seen = connection;
        *upload_size = 0;
        return MHD_YES;
    }
    struct http_exchange exchange = {
        .token = server->token,
        .client =
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd,
        .connection = connection,
        .status = HTTP_OK,
        .type = plain_text};
    exchange.path = path_after_token(server, &exchange, url);
    if (!names_this_server(
            server, MHD_lookup_connection_value(connection, MHD_HEADER_KIND, MHD_HTTP_HEADER_HOST)))
        http_fail(&exchange, HTTP_FORBIDDEN, "this server answers only as 127.0.0.1 or localhost");
    else if (!exchange.path)
        http_fail(&exchange, HTTP_FORBIDDEN, "open the whole address that glwitness view printed");
    else if (!gets)
        http_fail(&exchange, HTTP_METHOD_NOT_ALLOWED, "only GET is answered");
    else
        server->respond(server->user, &exchange);
    return send_reply(&exchange);
}

static int listen_on_loopback(int *port)
{
    struct sockaddr_in address = {AF_INET, htons((uint16_t)*port), {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    int listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (listener < 0)
        return -1;
    setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
    if (bind(listener, (struct sockaddr *)&address, size) != 0 ||
        listen(listener, SOMAXCONN) != 0 ||
        getsockname(listener, (struct sockaddr *)&address, &size) != 0) {
        close(listener);
        return -1;
    }
    *port = ntohs(address.sin_port);
    return listener;
}

bool http_start(struct http_server *server, struct text *error)
{
    uint8_t secret[sizeof server->token / 2];
    if (getrandom(secret, sizeof secret, 0) != (ssize_t)sizeof secret) {
        text_print(error, "cannot make a token: %s", strerror(errno));
        return false;
    }
    for (size_t i = 0; i < sizeof secret; i++)
        snprintf(server->token + 2 * i, 3, "%02x", secret[i]);
    int listener = listen_on_loopback(&server->port);
    if (listener < 0 ||
        !MHD_start_daemon(MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_THREAD_PER_CONNECTION, 0, NULL,
                          NULL, handle, server, MHD_OPTION_LISTEN_SOCKET, listener,
                          MHD_OPTION_CONNECTION_LIMIT, (unsigned)MOST_CONNECTIONS,
                          MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_SECONDS, MHD_OPTION_END)) {
        text_print(error, "cannot listen on port %d: %s", server->port, strerror(errno));
        return false;
    }
    return true;
}
