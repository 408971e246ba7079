// The page's files, which are compiled in.
#pragma once

#include "replayer/view/http.h"

// False if the path is none of them.
bool assets_respond(struct http_exchange *exchange);
