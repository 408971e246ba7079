#include "replayer/view/assets.h"

#include "formats/base/alloc.h"

#include <string.h>

static const struct {
    const char *name, *content;
} assets[] = {
#include "generated/view_page.inc"
};

static const char *const types[][2] = {
    {".html", "text/html; charset=utf-8"},
    {".css", "text/css; charset=utf-8"},
    {".js", "text/javascript; charset=utf-8"},
    {".svg", "image/svg+xml"},
};

static void append_with_token(struct text *body, const char *content, const char *token)
{
    static const char mark[] = "@TOKEN@";
    for (const char *found; (found = strstr(content, mark)); content = found + strlen(mark))
        text_print(body, "%.*s%s", (int)(found - content), content, token);
    text_print(body, "%s", content);
}

bool assets_respond(struct http_exchange *exchange)
{
    const char *name = *exchange->path ? exchange->path : "index.html";
    for (size_t i = 0; i < COUNT_OF(assets); i++) {
        if (strcmp(assets[i].name, name) != 0)
            continue;
        for (size_t j = 0; j < COUNT_OF(types); j++)
            if (strcmp(strrchr(name, '.'), types[j][0]) == 0)
                exchange->type = types[j][1];
        append_with_token(&exchange->body, assets[i].content, exchange->token);
        return true;
    }
    return false;
}
