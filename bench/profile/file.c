#include "bench/profile/file.h"

#include "bench/base/limits.h"
#include "bench/store/fields.h"
#include "bench/store/formats.h"

#include <math.h>

/* A member of a struct, under its own name. Tables of these end with {0}. */
struct member {
    const char *key;
    enum { AS_NUMBER, AS_TEXT, AS_FLAG } type;
    size_t offset;
    enum need need;
};

#define MEMBER(of, name, type, need)                                                               \
    {                                                                                              \
#name, type, offsetof(struct of, name), need                                               \
    }
#define NUMBER(of, name) MEMBER(of, name, AS_NUMBER, OPTIONAL)
#define TEXT(of, name) MEMBER(of, name, AS_TEXT, OPTIONAL)

static const struct member frame_members[] = {TEXT(frame, function), TEXT(frame, file),
                                              NUMBER(frame, line),   TEXT(frame, module),
                                              TEXT(frame, offset),   {0}};
static const struct member duration_members[] = {NUMBER(durations, p50),
                                                 NUMBER(durations, p99),
                                                 NUMBER(durations, mean),
                                                 NUMBER(durations, usual_mean),
                                                 NUMBER(durations, usual_deviation),
                                                 NUMBER(durations, samples),
                                                 {0}};
static const struct member lock_members[] = {
    MEMBER(profile_lock, name, AS_TEXT, REQUIRED),
    MEMBER(profile_lock, kind, AS_TEXT, REQUIRED),
    MEMBER(profile_lock, is_variable, AS_FLAG, OPTIONAL),
    NUMBER(profile_lock, count),
    NUMBER(profile_lock, busiest_share),
    MEMBER(profile_lock, acquisitions, AS_NUMBER, REQUIRED),
    NUMBER(profile_lock, reads),
    MEMBER(profile_lock, contended, AS_NUMBER, REQUIRED),
    NUMBER(profile_lock, failed_tries),
    NUMBER(profile_lock, condition_waits),
    NUMBER(profile_lock, threads),
    MEMBER(profile_lock, wait_seconds, AS_NUMBER, REQUIRED),
    NUMBER(profile_lock, held_seconds),
    NUMBER(profile_lock, held_margin),
    NUMBER(profile_lock, yielding_share),
    NUMBER(profile_lock, sleeping_share),
    NUMBER(profile_lock, sleep_ns),
    NUMBER(profile_lock, awake_hold_ns),
    {0}};
/* Older files lack these, and are written back without them. */
static const struct member later_lock_members[] = {
    NUMBER(profile_lock, retake_seconds),       NUMBER(profile_lock, retry_seconds),
    NUMBER(profile_lock, longest_wait_seconds), TEXT(profile_lock, longest_waiter),
    NUMBER(profile_lock, read_cost_seconds),    {0}};
static const struct member run_members[] = {TEXT(profile, command),
                                            TEXT(profile, ending),
                                            NUMBER(profile, seconds),
                                            NUMBER(profile, cpu_seconds),
                                            NUMBER(profile, thread_seconds),
                                            NUMBER(profile, threads),
                                            NUMBER(profile, cpus),
                                            MEMBER(profile, is_blind, AS_FLAG, OPTIONAL),
                                            {0}};

/* These three tables are only in a profile that was sampled. */
static const struct member sampling_members[] = {MEMBER(profile, is_window, AS_FLAG, OPTIONAL),
                                                 MEMBER(profile, is_server, AS_FLAG, OPTIONAL),
                                                 NUMBER(profile, busy_seconds),
                                                 NUMBER(profile, queued_seconds),
                                                 {0}};
#define NEEDED(of, name) MEMBER(of, name, AS_NUMBER, REQUIRED)
static const struct member time_members[] = {NEEDED(thread_time, working),
                                             NEEDED(thread_time, lock_wait),
                                             NEEDED(thread_time, lock_cpu),
                                             NEEDED(thread_time, idle),
                                             NEEDED(thread_time, io),
                                             NEEDED(thread_time, unexplained),
                                             {0}};
static const struct member sampled_members[] = {MEMBER(sampled, name, AS_TEXT, REQUIRED),
                                                TEXT(sampled, runtime),
                                                NEEDED(sampled, wait_seconds),
                                                NEEDED(sampled, cpu_seconds),
                                                NUMBER(sampled, samples),
                                                TEXT(sampled, advice),
                                                {0}};

static json_t *write_members(json_t *json, const struct member *members, const void *of)
{
    for (const struct member *member = members; member->key; member++) {
        const char *at = (const char *)of + member->offset;
        json_object_set_new(json, member->key,
                            member->type == AS_NUMBER ? json_from_number(*(const double *)at)
                            : member->type == AS_TEXT ? json_from_text(*(char *const *)at)
                                                      : json_boolean(*(const bool *)at));
    }
    return json;
}

static bool read_members(const json_t *json, const struct member *members, void *of,
                         struct error *error)
{
    if (json && !json_is_object(json))
        return FAIL(error, "must be an object, in { }");
    for (const struct member *member = members; member->key; member++) {
        char *at = (char *)of + member->offset;
        if (member->type == AS_NUMBER)
            *(double *)at = NAN;
        if (!(member->type == AS_NUMBER
                  ? field_number(json, member->key, member->need, (double *)at, error)
              : member->type == AS_TEXT
                  ? field_text(json, member->key, member->need, (char **)at, error)
                  : field_flag(json, member->key, (bool *)at, error)))
            return false;
    }
    return true;
}

static json_t *stacks_to_json(const struct stacks *stacks)
{
    json_t *list = json_array();
    for (size_t i = 0; i < stacks->count; i++) {
        const struct stack *stack = &stacks->items[i];
        json_t *frames = json_array(), *wrappers = json_array();
        for (size_t j = 0; j < stack->frame_count; j++)
            json_array_append_new(j < stack->wrapper_count ? wrappers : frames,
                                  write_members(json_object(), frame_members, &stack->frames[j]));
        json_array_append_new(list, json_pack("{so so so}", "wait_seconds",
                                              json_from_number(stack->wait_seconds), "frames",
                                              frames, "wrappers", wrappers));
    }
    return list;
}

static json_t *lock_to_json(const struct profile_lock *lock)
{
    json_t *json = write_members(json_object(), lock_members, lock);
    if (!isnan(lock->longest_wait_seconds))
        write_members(json, later_lock_members, lock);
    json_object_set_new(json, "hold_ns",
                        write_members(json_object(), duration_members, &lock->hold));
    json_object_set_new(json, "read_hold_ns",
                        write_members(json_object(), duration_members, &lock->read_hold));
    json_object_set_new(json, "gap_ns", write_members(json_object(), duration_members, &lock->gap));
    json_object_set_new(json, "waiters", stacks_to_json(&lock->waiters));
    json_object_set_new(json, "holders", stacks_to_json(&lock->holders));
    return json;
}

static json_t *sampled_to_json(const struct sampled_list *sampled)
{
    json_t *list = json_array();
    for (size_t i = 0; i < sampled->count; i++) {
        json_t *json = write_members(json_object(), sampled_members, &sampled->items[i]);
        json_object_set_new(json, "waiters", stacks_to_json(&sampled->items[i].waiters));
        json_array_append_new(list, json);
    }
    return list;
}

static json_t *sentences_to_json(const struct strings *sentences)
{
    json_t *list = json_array();
    for (size_t i = 0; i < sentences->count; i++)
        json_array_append_new(list, json_from_text(sentences->items[i]));
    return list;
}

json_t *profile_to_json(const struct profile *profile)
{
    json_t *json = json_pack("{ss si}", "format", PROFILE_FORMAT, "version", PROFILE_VERSION);
    json_t *locks = json_array();
    write_members(json, run_members, profile);
    for (size_t i = 0; i < profile->lock_count; i++)
        json_array_append_new(locks, lock_to_json(&profile->locks[i]));
    json_object_set_new(json, "notes", sentences_to_json(&profile->notes));
    json_object_set_new(json, "locks", locks);
    if (profile->doubts.count || profile->is_sampled)
        json_object_set_new(json, "doubts", sentences_to_json(&profile->doubts));
    if (!profile->is_sampled)
        return json;
    write_members(json, sampling_members, profile);
    json_object_set_new(json, "time", write_members(json_object(), time_members, &profile->time));
    json_object_set_new(json, "sampled", sampled_to_json(&profile->sampled));
    json_object_set_new(json, "unexplained", sampled_to_json(&profile->unexplained));
    return json;
}

static bool is_list(const json_t *object, const char *key, struct error *error)
{
    return !field(object, key) || json_is_array(field(object, key)) ||
           FAIL(error, "\"%s\" must be a list", key);
}

static bool read_frames(const json_t *json, const char *key, struct stack *stack,
                        struct error *error)
{
    for (size_t i = 0; i < json_array_size(field(json, key)); i++)
        if (!read_members(json_array_get(field(json, key), i), frame_members,
                          APPEND(stack->frames, stack->frame_count), error))
            return FAIL_IN(error, "%s[%zu]", key, i);
    return is_list(json, key, error);
}

static bool read_stacks(const json_t *lock, const char *key, struct stacks *stacks,
                        struct error *error)
{
    for (size_t i = 0; i < json_array_size(field(lock, key)); i++) {
        const json_t *json = json_array_get(field(lock, key), i);
        struct stack *stack = APPEND(stacks->items, stacks->count);
        stack->wrapper_count = json_array_size(field(json, "wrappers"));
        if (!field_number(json, "wait_seconds", REQUIRED, &stack->wait_seconds, error) ||
            !read_frames(json, "wrappers", stack, error) ||
            !read_frames(json, "frames", stack, error))
            return FAIL_IN(error, "%s[%zu]", key, i);
    }
    return is_list(lock, key, error);
}

static bool read_durations(const json_t *lock, const char *key, struct durations *durations,
                           struct error *error)
{
    return read_members(field(lock, key), duration_members, durations, error) ||
           FAIL_IN(error, "\"%s\"", key);
}

static bool read_lock(const json_t *json, struct profile_lock *lock, struct error *error)
{
    return read_members(json, lock_members, lock, error) &&
           read_members(json, later_lock_members, lock, error) &&
           read_durations(json, "hold_ns", &lock->hold, error) &&
           read_durations(json, "read_hold_ns", &lock->read_hold, error) &&
           read_durations(json, "gap_ns", &lock->gap, error) &&
           read_stacks(json, "waiters", &lock->waiters, error) &&
           read_stacks(json, "holders", &lock->holders, error);
}

static bool read_sampled(const json_t *root, const char *key, struct sampled_list *list,
                         struct error *error)
{
    for (size_t i = 0; i < json_array_size(field(root, key)); i++) {
        const json_t *json = json_array_get(field(root, key), i);
        struct sampled *sampled = APPEND(list->items, list->count);
        if (!read_members(json, sampled_members, sampled, error) ||
            !read_stacks(json, "waiters", &sampled->waiters, error))
            return FAIL_IN(error, "%s[%zu]", key, i);
    }
    return is_list(root, key, error);
}

static bool read_sampling(const json_t *root, struct profile *profile, struct error *error)
{
    profile->is_sampled = field(root, "time") != NULL;
    if (profile->is_sampled &&
        !read_members(field(root, "time"), time_members, &profile->time, error))
        return FAIL_IN(error, "\"time\"");
    return read_members(root, sampling_members, profile, error) &&
           read_sampled(root, "sampled", &profile->sampled, error) &&
           read_sampled(root, "unexplained", &profile->unexplained, error);
}

static bool read_sentences(const json_t *root, const char *key, struct strings *sentences,
                           struct error *error)
{
    const json_t *list = field(root, key);
    for (size_t i = 0; i < json_array_size(list); i++)
        if (json_is_string(json_array_get(list, i)))
            strings_add(sentences, json_string_value(json_array_get(list, i)));
    return is_list(root, key, error);
}

static bool read_profile(const json_t *root, struct profile *profile, struct error *error)
{
    if (!format_check(root, PROFILE_FORMAT, PROFILE_VERSION, error) ||
        !read_members(root, run_members, profile, error) ||
        !read_sentences(root, "notes", &profile->notes, error) ||
        !read_sentences(root, "doubts", &profile->doubts, error) ||
        !read_sampling(root, profile, error))
        return false;
    const json_t *locks = field(root, "locks");
    if (!json_is_array(locks))
        return FAIL(error, "\"locks\" must be a list");
    for (size_t i = 0; i < json_array_size(locks); i++)
        if (!read_lock(json_array_get(locks, i), APPEND(profile->locks, profile->lock_count),
                       error))
            return FAIL_IN(error, "locks[%zu]", i);
    profile_sort(profile);
    return true;
}

bool profile_read_json(struct profile *profile, const char *name, json_t *root, struct error *error)
{
    return read_profile(root, profile, error) || FAIL_IN(error, "%s", name);
}

bool profile_read_file(struct profile *profile, const char *path, struct error *error)
{
    json_t *root = json_parse_file(path, MAX_RESULT_BYTES, error);
    bool valid = root && profile_read_json(profile, path, root, error);
    json_decref(root);
    return valid;
}
