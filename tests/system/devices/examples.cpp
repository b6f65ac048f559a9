// SPDX-License-Identifier: MIT
#include "support.hpp"

namespace {

TEST(example, draw_to_file)
{
    guest::shell("cd /tmp && example-draw_to_file");
    EXPECT_EQ(load_picture("/tmp/badge.png").view().color_at({80, 50}), colors::yellow);
}

TEST(example, hello_panel)
{
    guest::shell("example-hello_panel; status=$?; sleep 0.1; exit $status");
    EXPECT_EQ(lab::look_at("panel").at(144, 50), 0x00ff00U);
}

TEST(example, keyboard)
{
    guest::shell("example-keyboard tkl-leds");
    const std::string lit = lit_leds("keyboard");
    EXPECT_EQ(std::ranges::count(lit, '='), 88);
    EXPECT_NE(lit.find(" 1,2=r "), std::string::npos);
    matrix::open("tkl-leds").present();
}

TEST(example, live_view)
{
    guest::shell("example-live_view 7");
    const std::string lit = lit_leds();
    auto sign = matrix::open_first();
    draw_text(sign.canvas(), "7", {0, 0}, colors::red);
    sign.present();
    EXPECT_EQ(lit, lit_leds());
}

TEST(example, pan_matrix)
{
    guest::shell("example-pan_matrix");
    const std::string lit = lit_leds();
    auto sign = matrix::open_first();
    draw_text(sign.canvas(), " open", {0, 0}, colors::green);
    sign.present();
    EXPECT_EQ(lit, lit_leds());
}

TEST(example, plug_and_snap)
{
    EXPECT_EQ(guest::shell("cd /tmp && example-plug_and_snap"), grabber_name() + ": 720x576\n");
    EXPECT_EQ(load_picture("/tmp/frame.png").view().color_at({360, 70}), colors::white);
}

} // namespace
