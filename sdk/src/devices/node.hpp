// SPDX-License-Identifier: MIT
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>

namespace pixelwire::detail {

/// The owner of a file descriptor.
class unique_fd {
public:
    explicit unique_fd(int fd = -1) noexcept : fd_(fd) {}
    unique_fd(unique_fd&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
    unique_fd& operator=(unique_fd&& other) noexcept
    {
        std::swap(fd_, other.fd_);
        return *this;
    }
    ~unique_fd();

    [[nodiscard]] int get() const noexcept { return fd_; }
    explicit operator bool() const noexcept { return fd_ >= 0; }

private:
    int fd_;
};

/// ioctl(), tried again after a signal. Returns 0 or the errno.
int try_ioctl(int fd, unsigned long request, void* argument) noexcept;

/// An open, non-blocking device node, which knows its own path for errors.
class node {
public:
    explicit node(std::string path);

    [[nodiscard]] int fd() const noexcept { return fd_.get(); }

    /// Returns 0 or the errno.
    template <typename Argument>
    int ask(unsigned long request, Argument& argument) const noexcept
    {
        return try_ioctl(fd(), request, &argument);
    }

    /// Throws if the ioctl fails.
    template <typename Argument>
    void call(unsigned long request, Argument& argument, std::string_view operation) const
    {
        if (const int error = ask(request, argument))
            fail(error, operation);
    }

    /// For a request that a driver may lack, or an index that may be past the last: false for
    /// those, and an exception for anything worse.
    template <typename Argument>
    bool offers(unsigned long request, Argument& argument, std::string_view operation) const
    {
        return was_offered(ask(request, argument), operation);
    }

    [[noreturn]] void fail(int error, std::string_view operation, std::string_view cure = {}) const;

private:
    [[nodiscard]] bool was_offered(int error, std::string_view operation) const;

    std::string path_;
    unique_fd fd_;
};

/// The owner of a shared mapping of a device's memory.
class mapping {
public:
    mapping(const node& device, std::uint64_t offset, std::size_t length, int protection);
    mapping(mapping&& other) noexcept : bytes_(std::exchange(other.bytes_, {})) {}
    mapping& operator=(mapping&&) = delete;
    ~mapping();

    [[nodiscard]] std::span<std::byte> bytes() const noexcept { return bytes_; }

private:
    std::span<std::byte> bytes_;
};

} // namespace pixelwire::detail
