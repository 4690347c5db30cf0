#include "bench/check/explore/script.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static bool has_setting(const struct ls_lock_ops *ops, size_t index)
{
    return ops->settings && index < LS_MAX_SETTINGS && ops->settings[index].name;
}

/* A few turns reach a limit only if it is small. Time needs no such help, but 0 is often special.
 */
static void draw_settings(struct script *script, uint64_t *random)
{
    for (size_t i = 0; has_setting(script->ops, i); i++) {
        const struct ls_setting *setting = &script->ops->settings[i];
        uint64_t above_least = setting->unit == LS_COUNT ? random_below(random, 3) : 0;
        if (script->config.settings[i] == setting->initial && random_below(random, 2))
            script->config.settings[i] = above_least > setting->max - setting->min
                                             ? setting->max
                                             : setting->min + above_least;
    }
}

static void draw_machine(struct script *script, uint64_t *random)
{
    static const uint8_t threads[] = {2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 4, 4, 4, 4, 5, SCRIPT_THREADS};
    static const uint8_t nodes[] = {1, 2, 2, 2, 4, 4, 4, 16};
    struct ls_config *config = &script->config;
    config->threads = threads[random_below(random, sizeof threads)];
    if (script->ops->max_threads && config->threads > script->ops->max_threads)
        config->threads = script->ops->max_threads;
    config->nodes = nodes[random_below(random, sizeof nodes)];
    config->packages = config->nodes > 1 && random_below(random, 4) ? 2 : 1;
    /* Threads must often share a node, however many there are. */
    for (unsigned i = 0; i < config->threads; i++)
        script->roles[i].node = i && random_below(random, 3) == 0
                                    ? script->roles[random_below(random, i)].node
                                    : random_below(random, config->nodes);
}

static void add(struct role *role, unsigned verb, unsigned lock)
{
    role->actions[role->count++] = (struct action){(uint8_t)verb, (uint8_t)lock};
}

/* Locks are taken in ascending order, so a deadlock is never the script's doing. */
static void draw_turn(const struct script *script, struct role *role, const enum verb verbs[4],
                      uint64_t *random)
{
    unsigned held[SCRIPT_LOCKS], count = 0;
    unsigned wanted = 1 + random_below(random, (1U << script->lock_count) - 1);
    for (unsigned lock = 0; lock < script->lock_count || count; lock++) {
        if (wanted >> lock & 1) {
            add(role, verbs[random_below(random, 4)], lock);
            held[count++] = lock;
        }
        if (count && (lock >= script->lock_count || random_below(random, 4) == 0)) {
            unsigned chosen = random_below(random, count);
            add(role, VERB_RELEASE, held[chosen]);
            held[chosen] = held[--count];
        }
    }
}

struct script script_draw(const struct ls_lock_ops *ops, const uint64_t *settings, uint64_t seed)
{
    static const uint8_t locks[] = {1, 1, 1, 1, 1, 2, 2, SCRIPT_LOCKS};
    uint64_t random = random_next(&seed);
    struct script script = {.ops = ops, .schedule = random_next(&random)};
    memcpy(script.config.settings, settings, sizeof script.config.settings);
    draw_settings(&script, &random);
    draw_machine(&script, &random);
    script.lock_count = locks[random_below(&random, sizeof locks)];
    script.frees =
        ops->flags & LS_FREE_AFTER_RELEASE && script.lock_count == 1 && random_below(&random, 2);
    script.exits = random_below(&random, 2);

    enum verb verbs[4] = {VERB_ACQUIRE};
    if (ops->try_acquire && random_below(&random, 2))
        verbs[0] = verbs[random_below(&random, 2)] = VERB_TRY;
    if (ops->acquire_shared && random_below(&random, 8))
        verbs[2] = verbs[3] = VERB_SHARE;
    /* A small setting may well be what limits the readers. */
    script.gathers =
        verbs[3] == VERB_SHARE && script.lock_count == 1 && random_below(&random, 3) == 0;
    if (script.gathers)
        memcpy(script.config.settings, settings, sizeof script.config.settings);
    unsigned most_turns = 1 + random_below(&random, SCRIPT_ACTIONS / SCRIPT_LOCKS / 2);
    for (struct role *role = script.roles; role < script.roles + script.config.threads; role++)
        for (unsigned turns = 1 + random_below(&random, most_turns); turns; turns--)
            draw_turn(&script, role, verbs, &random);
    return script;
}

static void drop_thread(struct script *script, unsigned thread)
{
    memmove(&script->roles[thread], &script->roles[thread + 1],
            (--script->config.threads - thread) * sizeof(struct role));
}

/* The last two locks become one, unless a thread holds both at once. */
static void merge_locks(struct script *script)
{
    struct script merged = *script;
    unsigned last = --merged.lock_count;
    for (struct role *role = merged.roles; role < merged.roles + merged.config.threads; role++) {
        unsigned held = 0;
        for (struct action *at = role->actions; at < role->actions + role->count; at++) {
            bool is_idle =
                at->verb == VERB_NOTHING || (at->verb == VERB_RELEASE && !(held >> at->lock & 1));
            held ^= is_idle ? 0 : 1U << at->lock;
            if (held >> (last - 1) == 3)
                return;
            *at = (struct action){is_idle ? VERB_NOTHING : at->verb,
                                  (uint8_t)(at->lock - (at->lock == last))};
        }
    }
    *script = merged;
}

static void drop_lock(struct script *script, unsigned lock)
{
    script->lock_count--;
    for (struct role *role = script->roles; role < script->roles + script->config.threads; role++)
        for (struct action *at = role->actions; at < role->actions + role->count; at++)
            if (at->lock == lock)
                *at = (struct action){VERB_NOTHING, 0};
            else
                at->lock = (uint8_t)(at->lock - (at->lock > lock));
}

void script_shrink(struct script *script, const struct script *larger, uint64_t *random)
{
    unsigned threads = larger->config.threads, locks = larger->lock_count;
    if (locks > 1 && (threads == 1 || random_below(random, 2)))
        locks = 1 + random_below(random, locks - 1);
    else
        threads = threads > 2 ? 2 + random_below(random, threads - 2) : 1;
    while (script->config.threads > threads)
        drop_thread(script, random_below(random, script->config.threads));
    if (script->lock_count > locks && random_below(random, 2))
        merge_locks(script);
    while (script->lock_count > locks)
        drop_lock(script, random_below(random, script->lock_count));
    script->exits &= larger->exits;
    script->frees &= larger->frees;
    script->schedule = random_next(random);
}

static void simplify(struct script *script, const uint64_t *settings, uint64_t *random)
{
    unsigned thread = random_below(random, script->config.threads);
    struct role *role = &script->roles[thread];
    struct action *action = &role->actions[random_below(random, role->count)];
    switch (random_below(random, 8)) {
    case 0:
        if (script->config.threads > 1)
            drop_thread(script, thread);
        break;
    case 1:
        if (script->lock_count > 1)
            merge_locks(script);
        break;
    case 2:
        memcpy(script->config.settings, settings, sizeof script->config.settings);
        break;
    case 3:
        script->config.nodes = script->config.packages = 1;
        for (unsigned i = 0; i < script->config.threads; i++)
            script->roles[i].node = 0;
        break;
    case 4:
        *(bool *[]){&script->exits, &script->frees, &script->gathers}[random_below(random, 3)] =
            false;
        break;
    default:
        if (action->verb != VERB_RELEASE)
            action->verb = VERB_NOTHING;
    }
}

void script_vary(struct script *script, const uint64_t *settings, uint64_t *random)
{
    if (random_below(random, 8))
        script->schedule = random_next(random);
    for (unsigned changes = random_below(random, 3); changes; changes--)
        simplify(script, settings, random);
}

unsigned script_takes(const struct script *script)
{
    unsigned takes = 0;
    for (unsigned i = 0; i < script->config.threads; i++)
        for (unsigned j = 0; j < script->roles[i].count; j++)
            takes += script->roles[i].actions[j].verb < VERB_RELEASE;
    return takes;
}

uint64_t script_weight(const struct script *script, const uint64_t *settings)
{
    const struct ls_config *config = &script->config;
    bool is_tuned = memcmp(config->settings, settings, sizeof config->settings) != 0;
    return 10000U * (script->exits + 0U + script->frees) +
           1000U * (config->threads + script->lock_count) +
           4U * (script_takes(script) + is_tuned + script->gathers + (config->nodes > 1));
}

void script_describe(const struct script *script, char *text, size_t size)
{
    const struct ls_config *config = &script->config;
    FILE *out = fmemopen(text, size - 1, "w");
    if (!out)
        return;
    fprintf(out, "%" PRIu32 " thread%s", config->threads, config->threads == 1 ? "" : "s");
    for (unsigned i = 0; config->nodes > 1 && i < config->threads; i++)
        fprintf(out, "%s%" PRIu32, i ? ", " : " on nodes ", script->roles[i].node);
    if (config->nodes > 1)
        fprintf(out, " of %" PRIu32, config->nodes);
    if (script->lock_count > 1)
        fprintf(out, " and %u locks", script->lock_count);
    for (size_t i = 0; has_setting(script->ops, i); i++)
        fprintf(out, "%s%s=%" PRIu64 "%s", i ? ":" : ", with ", script->ops->settings[i].name,
                config->settings[i], script->ops->settings[i].unit == LS_COUNT ? "" : "ns");
    fclose(out);
}
