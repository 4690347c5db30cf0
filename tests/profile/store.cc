// A contended std::mutex on the heap, taken through the standard wrappers and a class of its own.
#include <chrono>
#include <memory>
#include <mutex>
#include <thread>

namespace shop
{

class Mutex
{
    std::mutex inner;

  public:
    void lock()
    {
        inner.lock();
    }
    void unlock()
    {
        inner.unlock();
    }
};

template <typename Item> struct Store {
    Mutex mutex;
    void restock(Item count)
    {
        std::lock_guard<Mutex> guard(mutex);
        std::this_thread::sleep_for(std::chrono::microseconds(count));
    }
};

} // namespace shop

int main()
{
    auto store = std::make_unique<shop::Store<int>>();
    auto work = [&] {
        for (int i = 0; i < 40; i++) {
            store->restock(1000);
            std::this_thread::sleep_for(std::chrono::microseconds(100));
        }
    };
    std::thread other(work);
    work();
    other.join();
}
