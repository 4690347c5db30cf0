// A contended lock, or idle threads, in the runtime that a macro chooses: `runtimes MODE`.
#include <atomic>
#include <chrono>
#include <cstdlib>
#include <cstring>
#include <thread>
#include <unistd.h>

static void compute(unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        __asm__ volatile("" : : "r"(i));
}

#if defined(GLIB)
// Declared here, so that the test needs the library but not its headers.
extern "C" {
void g_mutex_lock(void *);
void g_mutex_unlock(void *);
void g_cond_wait(void *, void *);
}
static long guard[2], other[2], never[2];
#define LOCKED(work) g_mutex_lock(guard), work, g_mutex_unlock(guard)
static void stay_idle()
{
    for (g_mutex_lock(other);;)
        g_cond_wait(never, other);
}
#elif defined(ABSEIL)
#include <absl/synchronization/mutex.h>
static absl::Mutex guard, other;
#define LOCKED(work) guard.Lock(), work, guard.Unlock()
static void stay_idle()
{
    static bool never;
    other.LockWhen(absl::Condition(&never));
}
#elif defined(TBB)
#include <oneapi/tbb/mutex.h>
#include <oneapi/tbb/parallel_for.h>
static tbb::mutex guard;
#define LOCKED(work) guard.lock(), work, guard.unlock()
static void stay_idle()
{
    tbb::parallel_for(0, 64, [](int) { compute(10000); });
}
#else // OpenMP
#define LOCKED(work) _Pragma("omp critical") work
static void stay_idle()
{
#pragma omp parallel num_threads(3)
    compute(10000);
    pause();
}
#endif

extern "C" __attribute__((noinline)) void update_totals()
{
    LOCKED(usleep(300));
    compute(20000);
}

int main(int count, char **words)
{
    bool is_idle = count > 1 && std::strcmp(words[1], "idle") == 0;
    std::thread(stay_idle).detach();
    for (int i = 0; i < (is_idle ? 1 : 3); i++)
        std::thread([=] {
            for (;;)
                is_idle ? compute(1000000) : update_totals();
        }).detach();
    std::this_thread::sleep_for(std::chrono::milliseconds(400));
    std::_Exit(0);
}
