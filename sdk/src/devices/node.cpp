// SPDX-License-Identifier: MIT
#include "node.hpp"

#include "failure.hpp"

#include <cerrno>

#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

namespace pixelwire::detail {

unique_fd::~unique_fd()
{
    if (fd_ >= 0)
        ::close(fd_);
}

int try_ioctl(int fd, unsigned long request, void* argument) noexcept
{
    while (::ioctl(fd, request, argument) < 0)
        if (errno != EINTR)
            return errno;
    return 0;
}

node::node(std::string path)
    : path_(std::move(path)), fd_(::open(path_.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC))
{
    if (!fd_)
        fail(errno, "open");
}

void node::fail(int error, std::string_view operation, std::string_view cure) const
{
    detail::fail(error, path_, operation, cure);
}

bool node::was_offered(int error, std::string_view operation) const
{
    if (error != 0 && error != EINVAL && error != ENOTTY && error != ENODATA)
        fail(error, operation);
    return error == 0;
}

mapping::mapping(const node& device, std::uint64_t offset, std::size_t length, int protection)
{
    // DRM's offsets pass 4 GiB on 32-bit boards too.
    void* const start = ::mmap64(nullptr, length, protection, MAP_SHARED, device.fd(),
                                 static_cast<off64_t>(offset));
    if (start == MAP_FAILED)
        device.fail(errno, "map a buffer");
    bytes_ = {static_cast<std::byte*>(start), length};
}

mapping::~mapping()
{
    if (!bytes_.empty())
        ::munmap(bytes_.data(), bytes_.size());
}

} // namespace pixelwire::detail
