// both-kinds MUTEXES READS [wait]: takes a std::mutex and a std::shared_mutex that many times. With
// a third argument, a reader also waits once for a writer.
#include <atomic>
#include <chrono>
#include <cstdlib>
#include <mutex>
#include <shared_mutex>
#include <thread>

int main(int argc, char **argv)
{
    static std::mutex mutex;
    static std::shared_mutex shared;
    if (argc > 3) {
        std::atomic<bool> started{false};
        shared.lock();
        std::thread reader([&] {
            started = true;
            std::shared_lock<std::shared_mutex> reading(shared);
        });
        while (!started)
            std::this_thread::yield();
        std::this_thread::sleep_for(std::chrono::milliseconds(400));
        shared.unlock();
        reader.join();
    }
    for (long i = std::strtol(argv[1], nullptr, 10); i > 0; i--)
        std::lock_guard<std::mutex> locked(mutex);
    for (long i = std::strtol(argv[2], nullptr, 10); i > 0; i--)
        std::shared_lock<std::shared_mutex> reading(shared);
}
