// SPDX-License-Identifier: MIT
#pragma once

#include <pixelwire/async.hpp>

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <type_traits>

namespace pixelwire::detail {

/// How a descriptor says that it is worth trying again: as poll()'s POLLIN or POLLPRI.
enum class readiness { readable, changed };

/// Something to wait for. `attempt` must not block: it gives the result, or nothing if it is too
/// early, or throws device_error.
template <typename Result>
struct condition {
    int fd = -1;
    readiness ready = readiness::readable;
    std::function<std::optional<Result>()> attempt;
};

/// The result of a wait that has none.
struct done {};

template <typename Result>
using completion_for =
    std::conditional_t<std::is_same_v<Result, done>, completion<>, completion<Result>>;

/// Turns a condition into a blocking or an asynchronous wait, one at a time. It must be destroyed
/// before anything that the condition refers to.
class waiter {
public:
    struct watch;

    waiter(executor io, std::string device) : io_(std::move(io)), device_(std::move(device)) {}
    waiter(const waiter&) = delete;
    waiter& operator=(const waiter&) = delete;
    ~waiter() { cancel(); }

    [[nodiscard]] const executor& get_executor() const noexcept { return io_; }

    /// Gives nothing if the time runs out.
    template <typename Result>
    std::optional<Result> block(const condition<Result>& wanted,
                                std::chrono::milliseconds timeout) const
    {
        require_idle();
        const auto start = std::chrono::steady_clock::now();
        for (;;) {
            if (auto result = wanted.attempt())
                return result;
            if (!sleep(wanted.fd, wanted.ready, start, timeout))
                return std::nullopt;
        }
    }

    /// Compiled once, in waiter.cpp, for each kind of result.
    template <typename Result>
    void start(condition<Result> wanted, completion_for<Result> handler);

    void cancel() noexcept;

private:
    void require_idle() const;
    /// Returns false, without sleeping, once `timeout` has passed since `start`.
    [[nodiscard]] bool sleep(int fd, readiness ready, std::chrono::steady_clock::time_point start,
                             std::chrono::milliseconds timeout) const;

    executor io_;
    std::string device_;
    std::weak_ptr<watch> pending_;
};

} // namespace pixelwire::detail
