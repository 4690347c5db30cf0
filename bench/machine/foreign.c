#include "bench/machine/foreign.h"

#include "bench/base/file.h"
#include "bench/process/subprocess.h"

#include <ctype.h>
#include <hwloc.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

#define MAX_LOAD_SECONDS 30
#define MAX_XML_BYTES ((size_t)64 << 20)

/* The product of the arities, found beforehand because hwloc would try to build any size. */
static double synthetic_cpu_count(const char *description)
{
    double product = 1;
    int brackets = 0;
    for (const char *at = description; *at; at++) {
        brackets += (*at == '(' || *at == '[') - (*at == ')' || *at == ']');
        bool within_word = at > description && isalnum((unsigned char)at[-1]);
        if (brackets == 0 && !within_word && isdigit((unsigned char)*at))
            product *= (double)strtoull(at, NULL, 0);
    }
    return product;
}

static bool load(hwloc_topology_t hwloc, const char *text, bool is_xml)
{
    int status = is_xml ? hwloc_topology_set_xmlbuffer(hwloc, text, (int)strlen(text) + 1)
                        : hwloc_topology_set_synthetic(hwloc, text);
    return status == 0 && hwloc_topology_load(hwloc) == 0;
}

/* hwloc trusts its input, and crashes on XML that lacks an attribute. So a child goes first, and
 * writes nothing and leaves no core file if it dies. */
static bool load_warily(hwloc_topology_t hwloc, const char *text, bool is_xml)
{
    pid_t child = subprocess_start(SUBPROCESS_TIED);
    if (child == 0) {
        prctl(PR_SET_DUMPABLE, 0);
        close(STDERR_FILENO);
        signal(SIGSEGV, SIG_DFL);
        alarm(MAX_LOAD_SECONDS);
        _exit(load(hwloc, text, is_xml) ? EXIT_SUCCESS : EXIT_FAILURE);
    }
    return (child < 0 || subprocess_wait(child) <= 0) && load(hwloc, text, is_xml);
}

static bool load_synthetic(hwloc_topology_t hwloc, const char *description, struct error *error)
{
    if (synthetic_cpu_count(description) > MAX_TOPOLOGY_CPUS)
        return FAIL(error, "topology '%s' has more than %d CPUs", description, MAX_TOPOLOGY_CPUS);
    if (strchr(description, '-') || !load_warily(hwloc, description, false))
        return FAIL(error,
                    "topology '%s' is neither a file nor a description that ends in pu, such as "
                    "'package:2 numa:2 core:8 pu:2'",
                    description);
    return true;
}

static bool explain_unreadable(const char *path, const char *xml, struct error *error)
{
    static const char mark[] = "<topology version=\"";
    const char *found = strstr(xml, mark);
    long version = found ? strtol(found + strlen(mark), NULL, 10) : 0,
         ours = HWLOC_API_VERSION >> 16;
    if (version > ours)
        return FAIL(
            error,
            "%s is in version %ld of hwloc's XML, and this lockscale has hwloc %ld; where "
            "it came from, `lstopo --export-xml-flags v%ld FILE.xml` writes the older version",
            path, version, ours, ours);
    return FAIL(error, "%s is not a topology that hwloc can read; 'lstopo FILE.xml' writes one",
                path);
}

static bool load_xml(hwloc_topology_t hwloc, const char *path, struct error *error)
{
    struct text xml = {0};
    bool ok = file_read(path, MAX_XML_BYTES, &xml, error);
    if (ok && !load_warily(hwloc, text_string(&xml), true))
        ok = explain_unreadable(path, text_string(&xml), error);
    text_free(&xml);
    return ok;
}

bool foreign_load(struct hwloc_topology *hwloc, const char *description, struct error *error)
{
    if (file_exists(description) || strchr(description, '/') || strstr(description, ".xml"))
        return load_xml(hwloc, description, error);
    return load_synthetic(hwloc, description, error);
}
