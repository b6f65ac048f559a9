// SPDX-License-Identifier: MIT
#include <pixelwire/palette.hpp>

#include <algorithm>
#include <climits>
#include <stdexcept>
#include <string>

namespace pixelwire {

palette::palette(std::span<const color> entries) : size_(entries.size())
{
    if (entries.empty() || entries.size() > max_size)
        throw std::invalid_argument("a palette has 1 to 256 colours, not " + std::to_string(size_));
    std::copy(entries.begin(), entries.end(), entries_.begin());
}

palette::palette(std::initializer_list<color> entries)
    : palette(std::span(entries.begin(), entries.size()))
{
}

palette palette::meowbit()
{
    constexpr std::array<std::uint32_t, 16> rgb{
        0x000000, 0xffffff, 0xff2121, 0xff93c4, 0xff8135, 0xfff609, 0x249ca3, 0x78dc52,
        0x003fad, 0x87f2ff, 0x8e2ec4, 0xa4839f, 0x5c406c, 0xe5cdc4, 0x91463d, 0x000000,
    };
    std::array<color, rgb.size()> entries;
    std::transform(rgb.begin(), rgb.end(), entries.begin(), color::from_rgb);
    return palette(entries);
}

palette palette::gray(int levels)
{
    if (levels < 2 || levels > 256)
        throw std::invalid_argument("a grey palette has 2 to 256 levels, not " +
                                    std::to_string(levels));
    std::array<color, max_size> entries;
    for (int i = 0; i < levels; ++i) {
        const auto level = static_cast<std::uint8_t>((i * 255 + (levels - 1) / 2) / (levels - 1));
        entries[i] = {level, level, level};
    }
    return palette(std::span(entries).first(levels));
}

std::uint8_t palette::nearest(color wanted) const noexcept
{
    // The index rides in the low byte, so that one minimum finds both and the lowest index wins.
    int best = INT_MAX;
    for (int i = 0; i < static_cast<int>(size_); ++i) {
        const int red = entries_[i].red - wanted.red;
        const int green = entries_[i].green - wanted.green;
        const int blue = entries_[i].blue - wanted.blue;
        best = std::min(best, (3 * red * red + 6 * green * green + blue * blue) << 8 | i);
    }
    return static_cast<std::uint8_t>(best);
}

} // namespace pixelwire
