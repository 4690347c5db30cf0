// The function table for any C++ class with lock and unlock. It also gets try_lock, and lock_shared
// with unlock_shared, if the class has them. A plug-in adds the name, and says what it claims.
#ifndef LOCKSCALE_MUTEX_ADAPTER_HH
#define LOCKSCALE_MUTEX_ADAPTER_HH

#include <lockscale/lock.h>

#include <new>
#include <utility>

template <class Mutex> Mutex &mutex_in(ls_lock *lock)
{
    return *reinterpret_cast<Mutex *>(lock);
}

// Of each pair, the first is chosen if its return type makes sense for the class.
namespace ls_adapter
{

template <class Mutex>
auto add_try(ls_lock_ops &ops, int) -> decltype(void(std::declval<Mutex &>().try_lock()))
{
    ops.try_acquire = [](ls_lock *lock, ls_thread *) {
        return static_cast<bool>(mutex_in<Mutex>(lock).try_lock());
    };
}

template <class Mutex> void add_try(ls_lock_ops &, long)
{
}

template <class Mutex>
auto add_shared(ls_lock_ops &ops, int) -> decltype(void(std::declval<Mutex &>().lock_shared()))
{
    ops.acquire_shared = [](ls_lock *lock, ls_thread *) { mutex_in<Mutex>(lock).lock_shared(); };
    ops.release_shared = [](ls_lock *lock, ls_thread *) { mutex_in<Mutex>(lock).unlock_shared(); };
}

template <class Mutex> void add_shared(ls_lock_ops &, long)
{
}

} // namespace ls_adapter

template <class Mutex> ls_lock_ops mutex_ops(const char *name)
{
    ls_lock_ops ops = {};
    ops.name = name;
    ops.size = sizeof(Mutex);
    ops.alignment = alignof(Mutex);
    ops.init = [](ls_lock *lock, const ls_config *) {
        new (lock) Mutex;
        return 0;
    };
    ops.destroy = [](ls_lock *lock, const ls_config *) { mutex_in<Mutex>(lock).~Mutex(); };
    ops.acquire = [](ls_lock *lock, ls_thread *) { mutex_in<Mutex>(lock).lock(); };
    ops.release = [](ls_lock *lock, ls_thread *) { mutex_in<Mutex>(lock).unlock(); };
    ls_adapter::add_try<Mutex>(ops, 0);
    ls_adapter::add_shared<Mutex>(ops, 0);
    return ops;
}

#endif
