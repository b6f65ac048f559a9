// SPDX-License-Identifier: MIT
#include "typeface.hpp"

#include <pixelwire/draw.hpp>
#include <pixelwire/marquee.hpp>

namespace pixelwire {

struct marquee::layout {
    struct placed {
        std::int64_t x;
        const detail::glyph* shape;
    };

    font face;                    ///< Owns the glyphs.
    std::vector<placed> glyphs{}; ///< From left to right.
    std::int64_t width = 0;
    std::int64_t reach = 0; ///< The farthest that any glyph's pixels lie from its origin.
};

marquee::marquee(std::string_view text, const font& face)
{
    detail::typeface& glyphs = detail::typeface::of(face);
    layout line{face};
    const detail::glyph* previous = nullptr;
    while (!text.empty()) {
        if (text.starts_with("\r\n"))
            text.remove_prefix(1);
        char32_t character = glyphs.take_character(text);
        if (character >= '\t' && character <= '\r')
            character = ' ';
        previous = &glyphs.advance(character, previous, line.width);
        if (previous->box.empty())
            continue;
        const std::int64_t x = line.width - previous->advance;
        line.glyphs.push_back(
            {line.glyphs.empty() ? x : std::max(x, line.glyphs.back().x), previous});
        line.reach = std::max({line.reach, previous->box.right(), -std::int64_t{previous->box.x}});
    }
    layout_ = std::make_shared<const layout>(std::move(line));
}

std::int64_t marquee::width() const noexcept
{
    return layout_->width;
}

std::int64_t marquee::steps(int canvas_width) const noexcept
{
    return std::max<std::int64_t>(layout_->width + canvas_width, 1);
}

void marquee::draw(canvas& target, std::int64_t step, ink pen, ink background) const
{
    fill(target, background);
    const std::int64_t period = steps(target.width());
    const std::int64_t left = (step % period + period) % period - target.width();
    const int top = (target.height() - layout_->face.height()) / 2;
    const pixel_value value = pen.on(target);

    const auto& glyphs = layout_->glyphs;
    auto next =
        std::partition_point(glyphs.begin(), glyphs.end(), [&](const layout::placed& glyph) {
            return glyph.x + layout_->reach < left;
        });
    for (; next != glyphs.end() && next->x - layout_->reach < left + target.width(); ++next)
        detail::paint_glyph(target, *next->shape, next->x - left, top, value);
}

} // namespace pixelwire
