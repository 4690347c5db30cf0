#include "bench/check/one_by_one.h"

struct one_by_one_scene {
    struct crew crew;
    const struct one_by_one *plan;
    uint32_t place_of[ONE_BY_ONE_MAX]; /* by thread index */
    atomic_uint count;
    uint32_t entered[ONE_BY_ONE_MAX];
};

static void pass_through(struct member *member)
{
    struct one_by_one_scene *scene = (struct one_by_one_scene *)member->crew;
    uint32_t place = scene->place_of[member->index];
    member_enter(member, 0, scene->plan->modes[place]);
    scene->entered[BUMP(scene->count, 1)] = place;
    member_leave(member, 0, scene->plan->modes[place]);
}

/* Shuffled, so that a lock that serves threads by index does not pass for first come first served.
 * Fills `members` by place. */
static void cast(struct one_by_one_scene *scene, struct member **members)
{
    struct crew *crew = &scene->crew;
    members[0] = &crew->members[0];
    for (uint32_t i = 1; i < crew->config.threads; i++) {
        uint32_t other = (uint32_t)rand_r(&crew->probe->seed) / 16 % (i + 1);
        members[i] = members[other];
        members[other] = &crew->members[i];
    }
    for (uint32_t place = 0; place < crew->config.threads; place++) {
        scene->place_of[members[place]->index] = place;
        member_place(members[place], scene->plan->nodes[place]);
    }
}

struct entries one_by_one_run(struct probe *probe, const struct one_by_one *one_by_one)
{
    uint32_t places = probe_threads(probe, one_by_one->places);
    struct one_by_one_scene scene = {.plan = one_by_one};
    struct member *members[ONE_BY_ONE_MAX] = {0};
    probe_scene(probe, one_by_one->scene);
    crew_open(&scene.crew, probe, places, 1);
    cast(&scene, members);

    member_enter(members[0], 0, one_by_one->modes[0]);
    for (uint32_t place = 1; place < places; place++) {
        member_start(members[place], pass_through);
        member_await(members[place], one_by_one->patience);
    }
    member_leave(members[0], 0, one_by_one->modes[0]);
    if (one_by_one->barges)
        pass_through(members[0]);
    crew_close(&scene.crew);

    struct entries entries = {.count = PEEK(scene.count)};
    for (uint32_t i = 0; i < entries.count; i++)
        entries.places[i] = scene.entered[i];
    return entries;
}
