// SPDX-License-Identifier: MIT
#include "support.hpp"

#include <sstream>
#include <thread>

namespace {
thread_local long allocations = 0;
}

extern "C" {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
// A sanitizer owns malloc(), and calls this for each block.
[[gnu::no_sanitize("thread")]] void __sanitizer_malloc_hook(const volatile void* /*block*/,
                                                            std::size_t /*size*/)
{
    ++allocations;
}
#else
void* __libc_malloc(std::size_t size);
void* __libc_calloc(std::size_t nmemb, std::size_t size);
void* __libc_realloc(void* ptr, std::size_t size);

void* malloc(std::size_t size) noexcept
{
    ++allocations;
    return __libc_malloc(size);
}

void* calloc(std::size_t nmemb, std::size_t size) noexcept
{
    ++allocations;
    return __libc_calloc(nmemb, size);
}

void* realloc(void* ptr, std::size_t size) noexcept
{
    ++allocations;
    return __libc_realloc(ptr, size);
}
#endif
}

long allocations_in(const std::function<void()>& action)
{
    const long before = allocations;
    action();
    return allocations - before;
}

testing::AssertionResult fails(const std::function<void()>& action, std::errc code,
                               const std::string& words)
{
    try {
        action();
    } catch (const device_error& error) {
        if (error.code() == code &&
            std::string_view(error.what()).find(words) != std::string_view::npos)
            return testing::AssertionSuccess();
        return testing::AssertionFailure() << error.what();
    }
    return testing::AssertionFailure() << "it did not fail";
}

testing::AssertionResult glass_shows(const image_view& wanted, const std::string& model)
{
    std::this_thread::sleep_for(40ms); // The glass has to scan what the chip holds.
    const lab::picture glass = lab::look_at(model);
    if (extent{glass.width, glass.height} != wanted.size())
        return testing::AssertionFailure() << "the glass is " << glass.width << "x" << glass.height;
    for (int y = 0; y < glass.height; ++y)
        for (int x = 0; x < glass.width; ++x)
            if (((glass.at(x, y) ^ wanted.color_at({x, y}).rgb()) & 0xf8f8f8) != 0)
                return testing::AssertionFailure() << "at " << x << "," << y << " it shows "
                                                   << color::from_rgb(glass.at(x, y)).rgb()
                                                   << " for " << wanted.color_at({x, y}).rgb();
    return testing::AssertionSuccess();
}

std::string lit_leds(const std::string& model)
{
    // Unlike present(), setting a message does not wait for the LEDs.
    for (const device_info& device : list_devices(device_kind::matrix)) {
        if (device.driver != "mbi_matrix")
            continue;
        const auto count = [&](const char* name) {
            return std::stoull(guest::read_file(device.sysfs_path / name));
        };
        const auto submitted = count("frames_submitted");
        EXPECT_TRUE(guest::eventually([&] { return count("frames_shown") >= submitted; }));
    }
    std::this_thread::sleep_for(30ms);
    std::istringstream rows(lab::ask({model, "dots"}));
    std::ostringstream lit;
    int y = 0;
    for (std::string row; std::getline(rows, row); ++y)
        for (std::size_t x = 0; x < row.size(); ++x)
            if (row[x] != '.')
                lit << x << ',' << y << '=' << row[x] << ' ';
    return lit.str();
}

unbound::unbound(const device_info& device)
    : driver_(std::filesystem::canonical(device.sysfs_path / "driver")),
      address_(device.sysfs_path.filename())
{
    guest::write_file(driver_ + "/unbind", address_);
}

unbound::~unbound()
{
    EXPECT_NO_THROW(guest::write_file(driver_ + "/bind", address_));
}

std::string grabber_name()
{
    std::string folder = lab::ask({"grabber", "sysfs"});
    folder.pop_back();
    return "smi2021@" + folder.substr(folder.rfind('/') + 1);
}

void replug_grabber()
{
    lab::ask({"grabber", "plug"});
    device_monitor().wait(device_kind::capture, "smi2021", 10s);
}

capture open_vivid()
{
    guest::shell("modprobe vivid n_devs=1 node_types=0x20101");
    return capture::open("vivid");
}
