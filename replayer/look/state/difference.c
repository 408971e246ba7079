// Comparing two trees.
#include "replayer/look/state.h"

const cJSON *look_leaf_value(const cJSON *node)
{
    const cJSON *value = cJSON_GetObjectItemCaseSensitive(node, "value");
    return cJSON_IsObject(value) ? NULL : value;
}

// Either may be NULL. A value that is only on one side counts unless it is as it began.
static cJSON *compare_leaves(const cJSON *leaf, const cJSON *other)
{
    if (leaf && other ? cJSON_Compare(look_leaf_value(leaf), look_leaf_value(other), true)
                      : cJSON_HasObjectItem(leaf ? leaf : other, "initial"))
        return NULL;
    cJSON *difference = leaf ? cJSON_Duplicate(leaf, true) : cJSON_CreateObject();
    cJSON_DeleteItemFromObject(difference, "initial");
    if (!leaf)
        cJSON_AddNullToObject(difference, "value");
    cJSON_AddItemToObject(difference, "against",
                          other ? cJSON_Duplicate(other, true) : cJSON_CreateNull());
    return difference;
}

// NULL if they are alike.
static cJSON *compare_nodes(const cJSON *node, const cJSON *other)
{
    if (look_leaf_value(node) || look_leaf_value(other))
        return compare_leaves(look_leaf_value(node) ? node : NULL,
                              look_leaf_value(other) ? other : NULL);
    cJSON *difference = look_state_difference(node, other);
    if (difference->child)
        return difference;
    cJSON_Delete(difference);
    return NULL;
}

cJSON *look_state_difference(const cJSON *state, const cJSON *against)
{
    cJSON *differences = cJSON_CreateObject();
    // Adding NULL adds nothing.
    for (const cJSON *node = state ? state->child : NULL; node; node = node->next)
        cJSON_AddItemToObject(
            differences, node->string,
            compare_nodes(node, cJSON_GetObjectItemCaseSensitive(against, node->string)));
    for (const cJSON *other = against ? against->child : NULL; other; other = other->next)
        if (!cJSON_GetObjectItemCaseSensitive(state, other->string))
            cJSON_AddItemToObject(differences, other->string, compare_nodes(NULL, other));
    return differences;
}
