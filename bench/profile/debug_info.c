#include "bench/profile/debug_info.h"

#include "bench/profile/function_names.h"

#include <dwarf.h>
#include <elfutils/libdwfl.h>
#include <math.h>
#include <stdlib.h>

#define DEEPEST_NESTING 64

const bool debug_info_is_available = true;

struct debug_info {
    Dwfl *session;
    Dwfl_Module *module;
};

struct debug_info *debug_info_open(const char *path)
{
    static const Dwfl_Callbacks callbacks = {.find_elf = dwfl_build_id_find_elf,
                                             .find_debuginfo = dwfl_standard_find_debuginfo};
    unsetenv("DEBUGINFOD_URLS"); /* or libdw would ask those servers about the user's programs */
    struct debug_info *info = NEW(struct debug_info, 1);
    info->session = dwfl_begin(&callbacks);
    info->module = info->session ? dwfl_report_elf(info->session, path, path, -1, 0, true) : NULL;
    if (info->module && dwfl_report_end(info->session, NULL, NULL) == 0)
        return info;
    debug_info_close(info);
    return NULL;
}

void debug_info_close(struct debug_info *info)
{
    if (info)
        dwfl_end(info->session);
    free(info);
}

char *debug_info_symbol(struct debug_info *info, uint64_t address, uint64_t *offset_in_symbol)
{
    GElf_Sym symbol;
    GElf_Off offset = 0;
    const char *name =
        info ? dwfl_module_addrinfo(info->module, address, &offset, &symbol, NULL, NULL, NULL)
             : NULL;
    *offset_in_symbol = offset;
    /* In a stripped file the nearest symbol may be anything. */
    return name && name[0] && offset < symbol.st_size ? symbol_readable(name) : NULL;
}

/* clang writes no index of addresses, and then libdw finds no unit. */
static bool find_unit(Dwfl_Module *module, uint64_t address, Dwarf_Die *unit, Dwarf_Addr *bias)
{
    Dwarf_Die *found = dwfl_module_addrdie(module, address, bias);
    if (found && dwarf_haspc(found, address - *bias) > 0) {
        *unit = *found;
        return true;
    }
    Dwarf *dwarf = dwfl_module_getdwarf(module, bias);
    for (Dwarf_CU *at = NULL; dwarf && !dwarf_get_units(dwarf, at, &at, NULL, NULL, unit, NULL);)
        if (dwarf_haspc(unit, address - *bias) > 0)
            return true;
    return false;
}

/* The functions around an address, outermost first. */
struct nest {
    Dwarf_Addr address;
    Dwarf_Die functions[DEEPEST_NESTING];
    size_t count;
};

static bool is_function(Dwarf_Die *entry)
{
    return dwarf_tag(entry) == DW_TAG_subprogram || dwarf_tag(entry) == DW_TAG_inlined_subroutine;
}

/* A function may be described inside a namespace, a class or another function that does not itself
 * cover its addresses. Those are searched only if no child covers the address. */
static bool descend(Dwarf_Die *parent, struct nest *nest, unsigned depth)
{
    Dwarf_Die child;
    if (depth == DEEPEST_NESTING)
        return false;
    for (int end = dwarf_child(parent, &child); !end; end = dwarf_siblingof(&child, &child)) {
        if (dwarf_haspc(&child, nest->address) > 0) {
            if (is_function(&child))
                nest->functions[nest->count++] = child;
            descend(&child, nest, depth + 1);
            return true;
        }
    }
    for (int end = dwarf_child(parent, &child); !end && !nest->count;
         end = dwarf_siblingof(&child, &child))
        descend(&child, nest, depth + 1);
    return nest->count > 0;
}

static char *name_of(Dwarf_Die *function)
{
    Dwarf_Attribute attribute;
    const char *name =
        dwarf_formstring(dwarf_attr_integrate(function, DW_AT_linkage_name, &attribute));
    name = name ? name : dwarf_diename(function);
    return name && name[0] ? symbol_readable(name) : NULL;
}

static void set_source(struct frame *frame, const char *file, double line)
{
    frame->file = file ? memory_copy_string(file) : NULL;
    frame->line = file && line > 0 ? line : NAN;
}

static void set_source_to_call(struct frame *frame, Dwarf_Die *unit, Dwarf_Die *inlined)
{
    Dwarf_Attribute attribute;
    Dwarf_Word file = 0, line = 0;
    Dwarf_Files *files = NULL;
    dwarf_formudata(dwarf_attr(inlined, DW_AT_call_line, &attribute), &line);
    bool known = dwarf_formudata(dwarf_attr(inlined, DW_AT_call_file, &attribute), &file) == 0 &&
                 dwarf_getsrcfiles(unit, &files, NULL) == 0;
    set_source(frame, known ? dwarf_filesrc(files, file, NULL, NULL) : NULL, (double)line);
}

/* With -gsplit-dwarf the unit has only the lines, and its functions are in a file of their own.
 * Returns false if that file cannot be read. */
static bool find_functions(Dwarf_Die *unit, Dwarf_Die *functions)
{
    uint8_t type = 0;
    if (dwarf_cu_info(unit->cu, NULL, &type, NULL, functions, NULL, NULL, NULL) == 0 &&
        type == DW_UT_skeleton)
        return functions->addr != NULL;
    *functions = *unit;
    return true;
}

struct stack debug_info_frames(struct debug_info *info, uint64_t address)
{
    struct stack stack = {0};
    struct frame *frame = APPEND(stack.frames, stack.frame_count);
    struct nest nest = {0};
    Dwarf_Die unit, functions;
    Dwarf_Addr bias = 0;
    frame->line = NAN;
    /* A line without the functions may be that of anything inlined here. */
    if (info && find_unit(info->module, address, &unit, &bias) &&
        find_functions(&unit, &functions)) {
        nest.address = address - bias;
        descend(&functions, &nest, 0);
        Dwarf_Line *source = dwarf_getsrc_die(&unit, nest.address);
        int line = 0;
        if (source && dwarf_lineno(source, &line) == 0)
            set_source(frame, dwarf_linesrc(source, NULL, NULL), line);
    }
    for (size_t i = nest.count; i > 1; i--) {
        frame->function = name_of(&nest.functions[i - 1]);
        frame = APPEND(stack.frames, stack.frame_count);
        set_source_to_call(frame, &unit, &nest.functions[i - 1]);
    }
    /* The symbol has the scopes that the debugging entry of a local C++ function leaves out. */
    frame->function = debug_info_symbol(info, address, &(uint64_t){0});
    if (!frame->function && nest.count)
        frame->function = name_of(&nest.functions[0]);
    return stack;
}
