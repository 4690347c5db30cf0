// The adapter under its short name, which lockscale also offers to any source that it compiles.
#include <lockscale/mutex_adapter.hh>
