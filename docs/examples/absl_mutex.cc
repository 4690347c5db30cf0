// Abseil's mutex, from libabsl-dev (apt) or abseil-cpp-devel (dnf).
// lockscale-packages: absl_synchronization
#include <lockscale/mutex_adapter.hh>

#include <absl/synchronization/mutex.h>

namespace
{

// Older releases have only the capitalised names.
struct Mutex : absl::Mutex {
    void lock()
    {
        Lock();
    }
    void unlock()
    {
        Unlock();
    }
    bool try_lock()
    {
        return TryLock();
    }
};

ls_lock_ops describe()
{
    // A library built without NDEBUG would otherwise track the order of every acquisition.
    absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);

    ls_lock_ops ops = mutex_ops<Mutex>("absl-mutex");
    ops.acquire_shared = [](ls_lock *lock, ls_thread *) { mutex_in<Mutex>(lock).ReaderLock(); };
    ops.release_shared = [](ls_lock *lock, ls_thread *) { mutex_in<Mutex>(lock).ReaderUnlock(); };
    ops.summary = "absl::Mutex";
    ops.source = "Abseil";
    ops.waiting = LS_SPINS_THEN_SLEEPS;
    ops.flags = LS_OPAQUE_TO_TSAN; // its atomics are inside the library
    return ops;
}

const ls_lock_ops absl_mutex = describe();

} // namespace

LS_PLUGIN(&absl_mutex);
