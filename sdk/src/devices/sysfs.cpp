// SPDX-License-Identifier: MIT
#include "sysfs.hpp"

#include "failure.hpp"
#include "node.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cstring>

#include <endian.h>
#include <fcntl.h>
#include <unistd.h>

namespace pixelwire::detail::sysfs {
namespace {

std::string contents(const path& file)
{
    const unique_fd fd(::open(file.c_str(), O_RDONLY | O_CLOEXEC));
    std::array<char, 4096> page{};
    const ssize_t length = fd ? ::read(fd.get(), page.data(), page.size()) : 0;
    return {page.data(), length > 0 ? static_cast<std::size_t>(length) : 0};
}

} // namespace

std::string read(const path& file)
{
    std::string text = contents(file);
    if (text.ends_with('\n'))
        text.pop_back();
    return text;
}

std::optional<int> read_number(const path& file)
{
    const std::string text = contents(file);
    int number = 0;
    if (std::from_chars(text.data(), text.data() + text.size(), number).ec != std::errc{})
        return std::nullopt;
    return number;
}

std::optional<std::uint32_t> read_cell(const path& file)
{
    const std::string bytes = contents(file);
    std::uint32_t cell = 0;
    if (bytes.size() != sizeof cell)
        return std::nullopt;
    std::memcpy(&cell, bytes.data(), sizeof cell);
    return be32toh(cell);
}

void write(const path& file, std::string_view text, const path& device, std::string_view operation)
{
    const unique_fd fd(::open(file.c_str(), O_WRONLY | O_CLOEXEC));
    if (fd && ::write(fd.get(), text.data(), text.size()) >= 0)
        return;
    const int error = errno;
    if (error == EACCES)
        fail(error, device.native(), operation,
             file.native() +
                 " must be writable: install pixelwire's udev rules, and join the video group");
    fail(error == ENOENT ? ENODEV : error, device.native(), operation);
}

std::vector<path> entries(const path& folder, std::string_view prefix)
{
    std::vector<path> found;
    std::error_code error;
    for (std::filesystem::directory_iterator next(folder, error), end; !error && next != end;
         next.increment(error))
        if (next->path().filename().native().starts_with(prefix))
            found.push_back(next->path());
    std::sort(found.begin(), found.end());
    return found;
}

path resolve(const path& link)
{
    std::error_code ignored;
    return std::filesystem::canonical(link, ignored);
}

} // namespace pixelwire::detail::sysfs
