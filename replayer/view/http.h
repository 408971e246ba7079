// A web server for one user on this machine. It listens on loopback only, and answers only GET
// requests that carry its token and name it in their Host header. It knows nothing of files.
#pragma once

#include "formats/base/text.h"

#include <stdbool.h>
#include <stdint.h>

enum http_status {
    HTTP_OK = 200,
    HTTP_NO_CONTENT = 204,
    HTTP_BAD_REQUEST = 400,
    HTTP_FORBIDDEN = 403,
    HTTP_NOT_FOUND = 404,
    HTTP_METHOD_NOT_ALLOWED = 405,
    HTTP_UNPROCESSABLE = 422,
    HTTP_SERVER_ERROR = 500,
};

struct http_exchange {
    const char *path; // after the token and its slash
    const char *token;
    int client; // its socket
    struct MHD_Connection *connection;

    // The reply, which starts as an empty HTTP_OK of plain text.
    enum http_status status;
    const char *type;
    struct text body;
};

struct http_server {
    // It is called on a thread for each connection.
    void (*respond)(void *user, struct http_exchange *exchange);
    void *user;
    int port; // 0 for any that is free, which http_start then stores
    char token[33];
};

// The server runs until the process ends.
bool http_start(struct http_server *server, struct text *error);
// Of the query; NULL if it has none of that name.
const char *http_parameter(const struct http_exchange *exchange, const char *name);
// Replaces the reply with a sentence.
void http_fail(struct http_exchange *exchange, enum http_status status, const char *format, ...)
    PRINTF_LIKE(3);
