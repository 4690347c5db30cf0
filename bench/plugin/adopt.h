/* Validating what a plug-in declares, and copying it into this release's struct ls_lock_ops. */
#ifndef BENCH_PLUGIN_ADOPT_H
#define BENCH_PLUGIN_ADOPT_H

#include "bench/plan/catalog.h"

/* Validates each lock of `plugin` and adds a copy of it. `path` is the source of a lock that names
 * none. It reads all that the driver will ever read, so a wild pointer crashes here or never. */
bool plugin_adopt(struct catalog *catalog, const struct ls_plugin *plugin, const char *path,
                  struct error *error);

#endif
