// The C++ standard library's mutex.
#include <lockscale/mutex_adapter.hh>

#include <mutex>

static ls_lock_ops describe()
{
    ls_lock_ops ops = mutex_ops<std::mutex>("std-mutex");
    ops.summary = "std::mutex";
    ops.source = "the C++ standard library";
    ops.waiting = LS_SLEEPS;
    return ops;
}

static const ls_lock_ops std_mutex = describe();

LS_PLUGIN(&std_mutex);
