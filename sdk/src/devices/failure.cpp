// SPDX-License-Identifier: MIT
#include "failure.hpp"

#include <cerrno>
#include <utility>

namespace pixelwire {

struct device_error::texts {
    std::string device;
    std::string operation;
    std::string cure;
    std::string whole;
};

device_error::device_error(std::error_code code, std::string device, std::string operation,
                           std::string cure)
    : std::system_error(code)
{
    std::string whole = device + ": cannot " + operation + ": " + code.message();
    if (!cure.empty())
        whole += "; " + cure;
    texts_ = std::make_shared<const texts>(
        texts{std::move(device), std::move(operation), std::move(cure), std::move(whole)});
}

const char* device_error::what() const noexcept
{
    return texts_->whole.c_str();
}

const std::string& device_error::device() const noexcept
{
    return texts_->device;
}

const std::string& device_error::operation() const noexcept
{
    return texts_->operation;
}

const std::string& device_error::cure() const noexcept
{
    return texts_->cure;
}

namespace detail {
namespace {

std::string_view usual_cure(int error)
{
    switch (error) {
    case EACCES:
    case EPERM:
        return "join the video group (sudo adduser $USER video) and log in again";
    case EBUSY:
        return "another program is using it, and fuser -v on the node tells which";
    case ENODEV:
        return "it was unplugged, or its driver was unloaded";
    case ENOENT:
        return "its node is missing; in a container, pass the device in";
    case EIO:
    case EPROTO:
    case ETIMEDOUT:
        return "check its cable and power, and read the kernel's log with dmesg";
    default:
        return {};
    }
}

} // namespace

void fail(int error, std::string_view device, std::string_view operation, std::string_view cure)
{
    throw device_error({error, std::generic_category()}, std::string(device),
                       std::string(operation),
                       std::string(cure.empty() ? usual_cure(error) : cure));
}

} // namespace detail
} // namespace pixelwire
