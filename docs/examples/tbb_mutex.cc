// The mutex of oneTBB, from libtbb-dev (apt) or tbb-devel (dnf).
// lockscale-packages: tbb
#include <lockscale/mutex_adapter.hh>

#include <oneapi/tbb/mutex.h>

static ls_lock_ops describe()
{
    ls_lock_ops ops = mutex_ops<tbb::mutex>("tbb-mutex");
    ops.summary = "tbb::mutex";
    ops.source = "oneAPI Threading Building Blocks";
    ops.waiting = LS_SPINS_THEN_SLEEPS;
    ops.flags = LS_OPAQUE_TO_TSAN; // its waiters sleep inside the library
    return ops;
}

static const ls_lock_ops tbb_mutex = describe();

LS_PLUGIN(&tbb_mutex);
