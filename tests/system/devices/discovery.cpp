// SPDX-License-Identifier: MIT
#include "support.hpp"

#include <unistd.h>

namespace {

std::vector<std::string> names_of(device_kind kind)
{
    std::vector<std::string> names;
    for (const device_info& device : list_devices(kind))
        names.push_back(device.name.starts_with("bochs") ? "bochs" : device.name);
    return names;
}

TEST(discovery, lists_own_devices_first_and_leaves_out_what_is_not_of_the_kind)
{
    open_vivid(); // It also has an output node and a metadata node.
    using names = std::vector<std::string>;
    EXPECT_EQ(names_of(device_kind::display),
              (names{"st7735@spi0.0", "st7735@spi0.1", "st7735@spi0.2", "bochs"}));
    EXPECT_EQ(names_of(device_kind::capture), (names{grabber_name(), "vivid@vivid.0"}));
    EXPECT_EQ(names_of(device_kind::matrix), (names{"mbi_matrix@spi1.0", "mbi_matrix@tkl-leds"}));
    EXPECT_EQ(list_devices().size(), 8U);
}

TEST(discovery, finds_a_device_by_each_of_its_names)
{
    const device_info panel = find_device(device_kind::display);
    EXPECT_EQ(panel.description, "kittenbot,meowbit-lcd");
    EXPECT_EQ(panel.size, (extent{160, 128}));
    std::filesystem::create_symlink(panel.path, "/tmp/my-panel");
    for (const char* name :
         {"st7735@spi0.0", "st7735", "spi0.0", panel.path.c_str(), "/tmp/my-panel"})
        EXPECT_EQ(find_device(device_kind::display, name), panel) << name;
    EXPECT_EQ(find_device(device_kind::matrix, "tkl-leds").size, (extent{16, 8}));
}

TEST(discovery, a_wrong_name_lists_the_right_ones)
{
    for (const char* name : {"spi0", "/dev/null", "/dev/fb0", "/etc/passwd", "/no/such/node"})
        EXPECT_TRUE(fails([&] { (void)display::open(name); }, std::errc::no_such_device,
                          "present: st7735@spi0.0, "))
            << name;
}

TEST(discovery, a_name_outlasts_the_node)
{
    const auto old = display::open("spi0.2"); // Keeps its node's number taken.
    {
        const unbound gone(old.info());
    }
    EXPECT_NE(find_device(device_kind::display, old.info().name).path, old.info().path);
}

TEST(discovery, a_grabber_without_firmware_is_named_as_the_cause)
{
    const auto node = find_device(device_kind::capture, "smi2021").path;
    lab::ask({"grabber", "unplug"});
    ASSERT_TRUE(guest::eventually([&] { return !std::filesystem::exists(node); }));
    lab::ask({"grabber", "plug", "0007"});
    EXPECT_TRUE(fails([] { device_monitor().wait(device_kind::capture, "smi2021", 2s); },
                      std::errc::timed_out, "pixelwire firmware extract"));
    lab::ask({"grabber", "unplug"});
    replug_grabber();
}

TEST(discovery, an_outsider_sees_the_devices_and_is_told_to_join_the_group)
{
    const std::string grabber = grabber_name();
    ASSERT_TRUE(::setegid(65534) == 0 && ::seteuid(65534) == 0);
    EXPECT_EQ(find_device(device_kind::capture).name, grabber);
    EXPECT_TRUE(
        fails([] { (void)display::open_first(); }, std::errc::permission_denied, "video group"));
    EXPECT_TRUE(
        fails([] { (void)capture::open_first(); }, std::errc::permission_denied, "video group"));
    EXPECT_TRUE(
        fails([] { (void)matrix::open_first(); }, std::errc::permission_denied, "video group"));
    EXPECT_TRUE(fails([] { backlight(find_device(device_kind::matrix)).set_percent(1); },
                      std::errc::permission_denied, "udev rules"));
    ASSERT_TRUE(::seteuid(0) == 0 && ::setegid(0) == 0);
}

} // namespace
