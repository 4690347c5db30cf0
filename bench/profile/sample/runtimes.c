#include "bench/profile/sample/runtimes.h"

#include "bench/preload/protocol.h"

#include <fnmatch.h>
#include <stdio.h>
#include <string.h>

#define ONE RULE_IS_ONE_LOCK
#define WORD RULE_WORD_IS_LOCK
#define SLOW RULE_IS_SLOW_PATH

#define C_LIBRARY "libc.so* libc-* libpthread* ld-* linux-vdso* " PRELOAD_PROFILER_FILE
#define CONDITIONS "pthread_cond_* cnd_*"
#define PTHREAD_ADVICE                                                                             \
    "To see its holders and to race other locks, start the dynamically linked program itself "     \
    "under `lockscale profile`, with no wrapper and no --delay."
#define MALLOC_ADVICE                                                                              \
    "Allocate less, free memory in the thread that allocated it, raise MALLOC_ARENA_MAX, or try "  \
    "another allocator."
#define JEMALLOC_ADVICE "Raise narenas or tcache_max in MALLOC_CONF, or allocate less."
#define OPENMP_ADVICE                                                                              \
    "Use a reduction or `omp atomic`, or give unrelated critical sections different names."
#define SPLIT_ADVICE "Hold it for less time, or split the data that it guards."
#define MONITOR_ADVICE                                                                             \
    "Java's own frames have no names here. `jcmd PID Thread.print`, or Flight Recorder's "         \
    "JavaMonitorEnter events, name the object and the method."

/* The first rule that fits decides, so a runtime's rules come before those of what it is built on.
 */
static const struct runtime_rule rules[] = {
    /* CPython uses conditions for nothing but the GIL. */
    {"Python", "GIL", CONDITIONS, NULL, "python* libpython*", 0, MEANS_LOCK, ONE,
     "Only one thread runs Python code at a time. Use processes, an extension that releases the "
     "GIL, or a free-threaded build."},

    {"JVM", NULL, "ObjectMonitor::wait ObjectMonitor::notify* JVM_Sleep", .reach = 3, MEANS_IDLE},
    {"JVM", "Java monitor",
     "ObjectMonitor::TrySpin ObjectMonitor::EnterI ObjectMonitor::ExitEpilog SpinPause",
     "libjvm.so", .reach = 3, MEANS_LOCK, ONE | SLOW, MONITOR_ADVICE},
    {"JVM", "Java monitor",
     "ObjectMonitor::enter ObjectMonitor::exit ObjectSynchronizer::enter* SharedRuntime::*monitor*",
     "libjvm.so", .reach = 3, MEANS_LOCK, ONE | SLOW, MONITOR_ADVICE},
    {"JVM", NULL, "Unsafe_Park Unsafe_Unpark Parker::*", .reach = 2, MEANS_SIGNAL},
    {"JVM", NULL, "os::Platform* Platform* Monitor::wait* PosixSemaphore::* TaskTerminator::*",
     "libjvm.so", .reach = 1, MEANS_IDLE},

    {"Abseil", NULL,
     "absl::*CondVar::* absl::*Mutex::Await* absl::*LockWhen* absl::*Notification::*", .reach = 8,
     MEANS_SIGNAL},
    {"Abseil", "absl::Mutex",
     "absl::*Mutex::*ockSlow* absl::*MutexDelay absl::*TryAcquireWithSpinning", .reach = 6,
     MEANS_LOCK, SLOW, SPLIT_ADVICE},
    /* Lock spins in its own body. */
    {"Abseil", "absl::Mutex", "absl::*Mutex::*ock", .reach = 6, MEANS_LOCK, 0, SPLIT_ADVICE},
    {"Abseil", "absl::SpinLock", "absl::*SpinLock::S* *SpinLockDelay*", .reach = 3, MEANS_LOCK,
     SLOW, SPLIT_ADVICE},

    {"GLib", NULL, "g_cond_*", .reach = 1, MEANS_SIGNAL},
    {"GLib", "GMutex", "g_mutex_* g_rec_mutex_* g_rw_lock_* g_bit_*lock g_pointer_bit_*lock",
     .reach = 1, MEANS_LOCK, WORD, SPLIT_ADVICE},
    /* Its own locks have no names in a stripped library. */
    {"GLib", "GMutex", "syscall", NULL, "libglib-2.0*", 0, MEANS_LOCK, WORD,
     "GLib takes this lock itself. Call the function less often, or keep its result."},

    {"oneTBB", "TBB mutex",
     "tbb::*mutex::* tbb::*r1::*_address* tbb::*r1::acquire* tbb::*r1::release tbb::*r1::upgrade",
     .reach = 3, MEANS_LOCK, 0, SPLIT_ADVICE},
    {"oneTBB", NULL, NULL, "libtbb.so*", .meaning = MEANS_IDLE},

    {"OpenMP (libgomp)", "OpenMP lock",
     "GOMP_critical_* GOMP_atomic_* gomp_mutex_* omp_*set_*lock*", .reach = 1, MEANS_LOCK, WORD,
     OPENMP_ADVICE},
    {"OpenMP (libgomp)", NULL, "GOMP_ordered_* GOMP_*ordered*", .reach = 1, MEANS_SIGNAL},
    {"OpenMP (libgomp)", NULL, NULL, "libgomp*", .meaning = MEANS_IDLE},
    {"OpenMP (libgomp)", NULL, "gomp_*barrier_wait*", .reach = 1, MEANS_IDLE},
    {"OpenMP (libomp)", "OpenMP lock",
     "kmpc_*critical* kmpc_*set_*lock kmp_acquire_* kmp_release_*lock omp_*set_*lock*", .reach = 3,
     MEANS_LOCK, 0, OPENMP_ADVICE},
    {"OpenMP (libomp)", NULL, NULL, "libomp* libiomp*", .meaning = MEANS_IDLE},

    /* These fit Rust's names whether they are demangled or not. */
    {"Rust (parking_lot)", NULL, "*parking_lot*Condvar*", .reach = 3, MEANS_SIGNAL},
    {"Rust (parking_lot)", "parking_lot lock",
     "*parking_lot*Raw*lock*_slow* *parking_lot*wait_for_readers*", .reach = 3, MEANS_LOCK, SLOW,
     SPLIT_ADVICE},
    {"Rust (std)", "std::sync lock",
     "*Mutex*lock_contended* *RwLock*_contended* *std*Mutex*wake* *RwLock*wake_writer*", .reach = 1,
     MEANS_LOCK, WORD | SLOW, SPLIT_ADVICE},
    {"Rust (std)", NULL,
     "*std*Condvar* *std*thread*park* *std*Parker* *std*mpmc* *std*mpsc* *crossbeam*", .reach = 2,
     MEANS_SIGNAL},
    {"Rust (std)", NULL, "*std*Barrier* *rayon_core*sleep* *rayon_core*wait_until*", .reach = 1,
     MEANS_IDLE},

    {"jemalloc", NULL, CONDITIONS, NULL, "libjemalloc*", .meaning = MEANS_IDLE},
    {"jemalloc", "jemalloc arena lock", "*malloc_mutex_lock_slow", .reach = 1, MEANS_LOCK,
     ONE | SLOW, JEMALLOC_ADVICE},
    {"jemalloc", "jemalloc arena lock", NULL, "libjemalloc*", NULL, 0, MEANS_LOCK, ONE,
     JEMALLOC_ADVICE},

    {"glibc", "dl_iterate_phdr lock", "dl_iterate_phdr", .reach = 0, MEANS_LOCK, ONE,
     "C++ exceptions and backtraces take it. Throw less, or use glibc 2.35 with GCC 12, whose "
     "unwinder does without it."},
    {"glibc", "dynamic loader lock", "dlopen dlclose dlsym dlvsym dladdr* dl_addr", .reach = 0,
     MEANS_LOCK, ONE, "Look up symbols once, and keep them."},
    {"glibc", "locale lock", "setlocale newlocale *gettext strerror* iconv_open", .reach = 0,
     MEANS_LOCK, ONE, "Look up locales and messages once, and keep them."},

    {"pthread", "pthread mutex", "pthread_mutex_*lock* mtx_*lock", .reach = 1, MEANS_LOCK,
     WORD | RULE_IS_RECORDED, PTHREAD_ADVICE},
    {"pthread", "pthread mutex", CONDITIONS, .reach = 2, MEANS_LOCK,
     WORD | RULE_IS_RECORDED | RULE_IF_AS_MUTEX, PTHREAD_ADVICE},
    {"pthread", "pthread rwlock", "pthread_rwlock_*lock*", .reach = 2, MEANS_LOCK,
     WORD | RULE_IS_RECORDED, PTHREAD_ADVICE},
    {"pthread", "pthread spinlock", "pthread_spin_*", .reach = 0, MEANS_LOCK, RULE_IS_RECORDED,
     PTHREAD_ADVICE},
    {"pthread", NULL, "pthread_*join* thrd_join pthread_barrier_* pthread_once*", .reach = 2,
     MEANS_IDLE},
    {"pthread", NULL, CONDITIONS " sem_* new_sem_*", .reach = 2, MEANS_SIGNAL},
    {"C++", NULL, "std::*atomic_futex* std::*barrier* std::latch::*", .reach = 1, MEANS_IDLE},

    {"glibc", "malloc arena lock",
     "malloc calloc realloc free cfree *memalign aligned_alloc libc_*alloc libc_free int_free "
     "int_malloc arena_get*",
     .reach = 1, MEANS_LOCK, ONE, MALLOC_ADVICE},
    {"glibc", "localtime lock",
     "tz_convert tzset localtime* gmtime* mktime timegm ctime* strftime*", .reach = 1, MEANS_LOCK,
     ONE,
     "Every conversion of a time takes it, gmtime_r too. Convert once a second and keep the "
     "result, "
     "or use a library such as cctz."},
    {"glibc", "rand lock", "rand random srand srandom", .reach = 1, MEANS_LOCK, ONE,
     "Give each thread a generator of its own, such as random_r."},
    {"glibc", "stdio stream lock",
     "IO_* vfprintf* buffered_vfprintf printf* fprintf* fwrite fread fputs puts fputc putc putchar "
     "fgets getc fgetc getdelim fflush f*lockfile",
     .reach = 1, MEANS_LOCK, ONE,
     "Format into a buffer of each thread's own, and write it in large pieces."},
    {"glibc", "glibc lock", "lll_lock_wait_private lll_lock_wake_private", .meaning = MEANS_LOCK,
     .flags = WORD},
    {"pthread", "pthread mutex", "lll_lock_wait lll_lock_wake", .meaning = MEANS_LOCK,
     .flags = WORD | RULE_IS_RECORDED, PTHREAD_ADVICE},
};

static bool matches(const char *patterns, const char *text)
{
    if (!patterns)
        return true;
    for (const char *at = patterns; text && *at; at += strspn(at, " ")) {
        char pattern[64];
        size_t length = strcspn(at, " ");
        snprintf(pattern, sizeof pattern, "%.*s", (int)length, at);
        if (fnmatch(pattern, text, 0) == 0)
            return true;
        at += length;
    }
    return false;
}

bool frame_is_of_c_library(const struct frame *frame)
{
    return matches(C_LIBRARY, frame->module);
}

static bool fits_frame(const struct runtime_rule *rule, const struct frame *frame)
{
    const char *name = frame->function;
    name = name && text_starts_with(name, "__GI_") ? name + 5 : name;
    return matches(rule->functions, name ? name + strspn(name, "_") : NULL) &&
           matches(rule->modules, frame->module);
}

/* One more than the index of the outermost frame that fits, or 0. */
static size_t extent_of(const struct runtime_rule *rule, const struct layered_stack *layered)
{
    size_t extent = 0;
    for (size_t i = 0; i < layered->stack.frame_count && layered->depths[i] <= rule->reach; i++)
        extent = fits_frame(rule, &layered->stack.frames[i]) ? i + 1 : extent;
    return extent;
}

static size_t c_library_frames(const struct stack *stack)
{
    size_t count = 0;
    while (count < stack->frame_count && frame_is_of_c_library(&stack->frames[count]))
        count++;
    return count;
}

const struct runtime_rule *runtime_rule_for(const struct layered_stack *stack, bool waits_as_mutex)
{
    size_t caller = c_library_frames(&stack->stack);
    const char *module =
        caller < stack->stack.frame_count ? stack->stack.frames[caller].module : NULL;
    for (const struct runtime_rule *rule = rules; rule < rules + COUNT_OF(rules); rule++)
        if ((waits_as_mutex || !(rule->flags & RULE_IF_AS_MUTEX)) &&
            matches(rule->calling_modules, module) && extent_of(rule, stack))
            return rule;
    return NULL;
}

bool runtime_is_slow_path(const struct stack *innermost)
{
    for (const struct runtime_rule *rule = rules; rule < rules + COUNT_OF(rules); rule++)
        for (size_t i = 0; rule->flags & SLOW && i < innermost->frame_count; i++)
            if (fits_frame(rule, &innermost->frames[i]))
                return true;
    return false;
}

size_t runtime_frame_count(const struct runtime_rule *rule, const struct layered_stack *stack)
{
    const struct stack *frames = &stack->stack;
    size_t count = c_library_frames(frames);
    for (const struct runtime_rule *kin = rules; rule && kin < rules + COUNT_OF(rules); kin++) {
        size_t extent = text_equal(kin->name, rule->name) && kin->name ? extent_of(kin, stack) : 0;
        count = extent > count ? extent : count;
    }
    /* What else lies in a runtime's own shared library, without a name or not, is no caller. */
    while (rule && count < frames->frame_count &&
           (rule->modules ? matches(rule->modules, frames->frames[count].module)
                          : rule->calling_modules && !frames->frames[count].function &&
                                matches(rule->calling_modules, frames->frames[count].module)))
        count++;
    return count;
}
