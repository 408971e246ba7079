// Guessing the rule that a misspelt id means.
#pragma once

#include "validator/rules/rule.h"

const struct rule *rule_nearest(const char *id);
