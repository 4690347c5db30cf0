/* Topologies for the tests of bench/machine. */
#ifndef TESTS_UNIT_MACHINES_H
#define TESTS_UNIT_MACHINES_H

#include "tests/unit/unit.h"

#include "bench/base/file.h"
#include "bench/machine/topology.h"

#include <stdlib.h>

static inline struct topology machine_from(const char *description)
{
    struct topology topology;
    struct error error;
    if (!topology_load(&topology, description, &error))
        fail_msg("%s", error.message);
    return topology;
}

/* A real machine from the public data. Skips the test where that is absent. */
static inline struct topology machine_named(const char *name)
{
    const char *source = getenv("SOURCE_DIR");
    char *path = text_format("%s/../shared/data/topologies/%s.xml", source ? source : ".", name);
    bool present = file_exists(path);
    struct topology topology = present ? machine_from(path) : (struct topology){0};
    free(path);
    if (!present) {
        print_message("missing: the public data ../shared/data/topologies\n");
        skip();
    }
    return topology;
}

#endif
