// SPDX-License-Identifier: MIT
#include "sketch.hpp"

#include <climits>
#include <random>

// That shapes have MicroPython's pixels is tested in tests/unit/python.
namespace {

using namespace pixelwire;

std::string hex_bytes(const canvas& source)
{
    std::string text;
    for (const std::byte byte : source.view().bytes())
        for (const int shift : {4, 0})
            text += "0123456789abcdef"[std::to_integer<int>(byte) >> shift & 15];
    return text;
}

canvas numbered(extent size, pixel_format format = pixel_format::index4)
{
    canvas result(size, format);
    for (int i = 0; i < size.width * size.height; ++i)
        draw_pixel(result, {i % size.width, i / size.width}, pixel_value(i + 1));
    return result;
}

TEST(canvas, stores_each_format_as_documented)
{
    using enum pixel_format;
    const color peach{0xff, 0xc0, 0xa0};
    for (const auto& [format, expected] :
         std::initializer_list<std::pair<pixel_format, const char*>>{{xrgb8888, "00000000a0c0ff00"},
                                                                     {xbgr8888, "00000000ffc0a000"},
                                                                     {rgba32, "00000000ffc0a0ff"},
                                                                     {rgb24, "000000ffc0a0"},
                                                                     {bgr24, "000000a0c0ff"},
                                                                     {rgb565, "000014fe"},
                                                                     {rgb565_be, "0000fe14"},
                                                                     {gray8, "00cf"},
                                                                     {index8, "00cf"},
                                                                     {index4, "0c"},
                                                                     {index4_lsb, "c0"},
                                                                     {index2, "20"},
                                                                     {index2_lsb, "08"},
                                                                     {index1, "40"},
                                                                     {index1_lsb, "02"},
                                                                     {index1_vertical, "0001"}}) {
        canvas target({2, 1}, format);
        draw_pixel(target, {1, 0}, peach);
        EXPECT_EQ(hex_bytes(target), expected) << to_string(format);

        // Whole rows go through libyuv, and must agree with single pixels.
        const color stored = target.decode(target.view().value_at({1, 0}));
        EXPECT_EQ(image(target.view()).view().color_at({1, 0}), stored) << to_string(format);
        canvas source({1, 1}, rgba32);
        fill(source, peach);
        blit(target, source.view());
        EXPECT_EQ(target.view().color_at({0, 0}), stored) << to_string(format);
    }
}

TEST(canvas, refuses_what_does_not_fit)
{
    std::array<std::byte, 20> memory{};
    EXPECT_EQ(complaint<std::invalid_argument>([&] {
                  return canvas(memory, {4, 3}, pixel_format::rgb565);
              }),
              "4x3 rgb565 needs a buffer of 24 bytes, not 20");
    EXPECT_THROW(canvas(memory, {4, 2}, pixel_format::rgb565, 7), std::invalid_argument);
    EXPECT_THROW(canvas(memory, {4, 3}, pixel_format::rgb565, SIZE_MAX / 2 + 1),
                 std::invalid_argument);
    EXPECT_THROW(canvas({-1, 1}), std::invalid_argument);
    EXPECT_THROW(canvas({2, 2}, pixel_format::uyvy), std::invalid_argument);
    EXPECT_THROW(canvas({1, 1}).set_palette(palette::meowbit()), std::invalid_argument);
}

TEST(canvas, leaves_padding_alone_and_moves_to_other_memory)
{
    std::array<std::byte, 5> first{};
    std::array<std::byte, 5> second{};
    canvas target(first, {2, 2}, pixel_format::index8, 3);
    fill(target, pixel_value{7});
    EXPECT_EQ(hex_bytes(target), "0707000707");
    target.attach(second);
    draw_pixel(target, {0, 1}, lit);
    EXPECT_EQ(hex_bytes(target), "0000000100");
    EXPECT_EQ(first[3], std::byte{7});
}

TEST(palette, matches_colours_and_wraps_indices)
{
    canvas target({1, 1}, pixel_format::index8);
    target.set_palette(palette::meowbit());
    EXPECT_EQ(target.damage().size(), 1U);
    EXPECT_EQ(target.encode(colors::red), pixel_value{2});
    EXPECT_EQ(target.encode(colors::black), pixel_value{0});
    EXPECT_EQ(target.decode(pixel_value{16 + 8}).rgb(), 0x003fadU);

    std::vector<color> many;
    many.reserve(257);
    for (unsigned i = 0; i < 256; ++i)
        many.push_back(color::from_rgb(i * 0x9e3779));
    target.set_palette(palette(many));
    for (unsigned i = 0; i < 256; ++i)
        EXPECT_EQ(target.encode(many[i]), pixel_value{i});
    many.emplace_back();
    EXPECT_THROW(palette{many}, std::invalid_argument);
}

TEST(color, is_parsed_as_people_write_it)
{
    for (const char* text : {"Yellow", "#FF0", "#ffff00", "0xFFFF00", "ffff00"})
        EXPECT_EQ(parse_color(text), colors::yellow) << text;
    for (const char* text : {"", "#", "#ffff", "#gggggg", "-12345", "ffff00 "})
        EXPECT_THROW(static_cast<void>(parse_color(text)), std::invalid_argument) << text;
}

TEST(damage, keeps_far_changes_apart_and_joins_neighbours)
{
    canvas target({160, 128});
    draw_pixel(target, {0, 0}, colors::red);
    draw_pixel(target, {1, 0}, colors::red);
    fill_rect(target, {158, 126, 50, 50}, colors::red);
    draw_line(target, {-9, -9}, {500, -1}, colors::red);
    EXPECT_TRUE(
        std::ranges::equal(target.damage(), std::array{rect{0, 0, 2, 1}, rect{158, 126, 2, 2}}));
    target.clear_damage();
    draw_rect(target, target.bounds(), colors::red);
    EXPECT_EQ(target.damage().size(), 4U);
}

TEST(damage, covers_every_change_once_whatever_the_coordinates)
{
    std::mt19937 dice(1); // repeatable
    const auto number = [&] {
        const std::array wild{INT_MIN, INT_MAX, static_cast<int>(dice())};
        return dice() % 6 == 0 ? wild[dice() % 3] : static_cast<int>(dice() % 70) - 10;
    };
    const auto place = [&] { return point{number(), number()}; };
    const canvas sprite = numbered({3, 3});
    for (int round = 0; round < 500; ++round) {
        canvas target({48, 40}, pixel_format::index8);
        for (int dots = round % 40; dots > 0; --dots)
            draw_pixel(target, place(), lit);
        const std::array<std::function<void()>, 9> shapes{
            [&] { draw_line(target, place(), place(), lit); },
            [&] {
                draw_rect(target, {number(), number(), number(), number()}, lit);
            },
            [&] {
                draw_ellipse(target, place(), {number(), number()}, lit);
            },
            [&] {
                fill_ellipse(target, place(), {number(), number()}, lit);
            },
            [&] { draw_triangle(target, place(), place(), place(), lit); },
            [&] {
                fill_polygon(target, std::array{place(), place(), place(), place()}, lit, place());
            },
            [&] { draw_text(target, "Ag\n!", place(), lit); },
            [&] { blit(target, sprite.view(), place()); },
            [&] { scroll(target, number(), number()); }};
        shapes[round % shapes.size()]();

        ASSERT_LE(target.damage().size(), canvas::max_damage_rects);
        std::vector<int> covers(target.bytes().size());
        for (const rect area : target.damage()) {
            ASSERT_TRUE(intersection(area, target.bounds()) == area);
            for (int i = 0; i < area.width * area.height; ++i)
                ++covers[(area.y + i / area.width) * 48 + area.x + i % area.width];
        }
        for (std::size_t i = 0; i < covers.size(); ++i)
            ASSERT_TRUE(covers[i] == 1 || (covers[i] == 0 && target.bytes()[i] == std::byte{0}))
                << round;
    }
}

// These would take minutes if their time depended on the shape.
TEST(shapes, are_exact_at_the_ends_of_the_range)
{
    const auto drawn = [](const auto& draw) {
        canvas target({4, 4}, pixel_format::index1);
        draw(target);
        return sketch(target);
    };
    const point far{INT_MAX, INT_MAX};
    const point opposite{INT_MIN, INT_MIN};
    EXPECT_EQ(drawn([&](canvas& c) { draw_line(c, opposite, far, lit); }), "1.../.1../..1./...1");
    EXPECT_EQ(drawn([&](canvas& c) {
                  draw_line(c, {INT_MAX, 2}, {2 - INT_MAX, 1}, lit);
              }),
              "..../11../..11/....");
    EXPECT_EQ(drawn([&](canvas& c) {
                  fill_triangle(c, opposite, far, {INT_MAX, INT_MIN}, lit);
              }),
              "1111/.111/..11/...1");
    EXPECT_EQ(drawn([&](canvas& c) {
                  draw_rect(c, {1, 2, INT_MAX, INT_MAX}, lit);
              }),
              "..../..../.111/.1..");
    EXPECT_EQ(drawn([&](canvas& c) {
                  draw_ellipse(c, {INT_MAX, 0}, {INT_MAX - 1, INT_MAX}, lit);
              }),
              ".1../.1../.1../.1..");
    EXPECT_EQ(drawn([&](canvas& c) {
                  fill_ellipse(c, {0, INT_MIN + 2}, {INT_MAX, INT_MAX}, lit);
              }),
              "1111/1111/..../....");
    // (3, 4, 5) times 400 million lies on this circle, where its slope is 3 in 4.
    EXPECT_EQ(
        drawn([&](canvas& c) {
            draw_ellipse(c, {-1'200'000'000, 1'600'000'000}, {2'000'000'000, 2'000'000'000}, lit);
        }),
        "1.../.1../..11/....");
}

TEST(scroll, leaves_a_footprint)
{
    for (const pixel_format format : {pixel_format::index4, pixel_format::rgb24}) {
        canvas target = numbered({3, 3}, format);
        scroll(target, 1, -1);
        EXPECT_EQ(sketch(target), "145/478/789");
    }
}

TEST(blit, clips_keys_and_copies_onto_itself)
{
    const canvas sprite = numbered({3, 2});
    canvas target({3, 2}, pixel_format::index4);
    blit(target, sprite.view(), {-1, 0}, pixel_value{5});
    EXPECT_EQ(sketch(target), "23./.6.");
    blit(target, target.view(), {1, 0});
    EXPECT_EQ(sketch(target), "223/..6");
    blit(target, sprite.view().crop({2, 1, 9, 9}));
    EXPECT_EQ(sketch(target), "623/..6");
    EXPECT_THROW(static_cast<void>(sprite.view().crop({1, 0, 1, 1})), std::invalid_argument);
}

TEST(blit, a_key_does_not_change_the_indices_that_are_copied)
{
    canvas sprite({3, 1}, pixel_format::index8);
    sprite.set_palette(palette::meowbit());
    draw_pixel(sprite, {1, 0}, pixel_value{15}); // Black, as 0 is.
    draw_pixel(sprite, {2, 0}, pixel_value{2});
    const image_view bare(sprite.bytes(), sprite.size(), sprite.format(), sprite.stride());
    for (const image_view& source : {sprite.view(), bare}) {
        canvas target({3, 1}, pixel_format::index8);
        target.set_palette(palette::meowbit());
        fill(target, pixel_value{7});
        blit(target, source, {}, pixel_value{0});
        EXPECT_EQ(target.view().value_at({0, 0}), pixel_value{7});
        EXPECT_EQ(target.view().value_at({1, 0}), pixel_value{15});
        EXPECT_EQ(target.view().value_at({2, 0}), pixel_value{2});
        fill(target, pixel_value{7});
        blit(target, source, {}, colors::black);
        EXPECT_EQ(target.view().value_at({0, 0}), pixel_value{7});
        EXPECT_EQ(target.view().value_at({2, 0}), pixel_value{2});
    }
}

TEST(blit, gives_a_colour_the_value_that_drawing_gives_it)
{
    canvas sprite({1, 1}, pixel_format::rgba32);
    fill(sprite, colors::orange);
    for (const auto format : {pixel_format::xrgb8888, pixel_format::xbgr8888, pixel_format::rgb24,
                              pixel_format::bgr24, pixel_format::rgb565, pixel_format::rgb565_be}) {
        canvas target({1, 1}, format);
        blit(target, sprite.view());
        EXPECT_EQ(target.view().value_at({0, 0}), target.encode(colors::orange))
            << to_string(format);
    }
}

TEST(blit, blends_by_alpha_and_keys_by_colour)
{
    canvas sprite({3, 1}, pixel_format::rgba32);
    draw_pixel(sprite, {1, 0}, color{255, 0, 0, 51});
    draw_pixel(sprite, {2, 0}, colors::magenta);
    canvas target({3, 1});
    fill(target, colors::blue);
    blit(target, sprite.view(), {}, colors::magenta);
    EXPECT_EQ(target.view().color_at({0, 0}).rgb(), 0x0000ffU);
    EXPECT_EQ(target.view().color_at({1, 0}).rgb(), 0x3300ccU);
    EXPECT_EQ(target.view().color_at({2, 0}).rgb(), 0x0000ffU);
}

} // namespace
