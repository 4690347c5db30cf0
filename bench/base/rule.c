#include "bench/base/rule.h"

#include "bench/base/names.h"

#include <stdio.h>

bool rule_parse(const struct rule *rule, const char *text, double *number, struct error *error)
{
    uint64_t whole = 0;
    size_t index = 0;
    bool valid = true;
    switch (rule->type) {
    case VALUE_TIME:
        valid = parse_duration(text, &whole, error) &&
                (whole >= rule->min || FAIL(error, "'%s' is shorter than %s", text,
                                            label_duration((double)rule->min).text));
        *number = (double)whole;
        return valid;
    case VALUE_COUNT:
        valid = parse_count(text, rule->min, rule->max, &whole, error);
        *number = (double)whole;
        return valid;
    case VALUE_WORD:
        valid = name_choose(text, rule->words, rule->kind, &index, error);
        *number = (double)index;
        return valid;
    default:
        return rule->type == VALUE_TEXT || parse_percent(text, number, error);
    }
}

struct label rule_default(const struct rule *rule)
{
    struct label label = {""};
    if (rule->type == VALUE_WORD)
        snprintf(label.text, sizeof label.text, "%s", rule->words[(size_t)rule->initial]);
    else if (rule->initial > 0 && rule->type == VALUE_PERCENT)
        snprintf(label.text, sizeof label.text, "%g%%", 100 * rule->initial);
    else if (rule->initial > 0)
        label = (rule->type == VALUE_TIME ? label_duration : label_number)(rule->initial);
    return label;
}
