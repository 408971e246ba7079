// Reports as one self-contained page: the JSON, and a script that lays it out.
#include "validator/report/output.h"

#include <stdlib.h>

static const unsigned char style[] = {
#include "generated/page.css.inc"
};
static const unsigned char script[] = {
#include "generated/page.js.inc"
};

void reports_write_html(const struct report_set *set, FILE *stream)
{
    fputs("<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
          "<title>glwitness report</title>\n<style>\n",
          stream);
    fwrite(style, 1, sizeof style, stream);
    fputs("</style>\n<body>\n<h1>glwitness report</h1>\n"
          "<noscript>This page needs JavaScript.</noscript>\n"
          "<script id=\"report\" type=\"application/json\">",
          stream);

    cJSON *json = reports_to_json(set, true);
    char *printed = cJSON_PrintUnformatted(json);
    // Only a '<' can end the element, and in JSON it can only be inside a string.
    for (const char *at = printed; at && *at; at++) {
        if (*at == '<')
            fputs("\\u003c", stream);
        else
            putc(*at, stream);
    }
    free(printed);
    cJSON_Delete(json);

    fputs("</script>\n<script>\n", stream);
    fwrite(script, 1, sizeof script, stream);
    fputs("</script>\n</html>\n", stream);
}
