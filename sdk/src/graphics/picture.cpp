// SPDX-License-Identifier: MIT
#include "decoders.hpp"
#include "gif_player.hpp"

#include <array>
#include <utility>

namespace pixelwire {
namespace {

using namespace std::string_view_literals;

enum class picture_format { png, jpeg, bmp, gif };

/// Formats that people may well try, so that the error can name them.
struct foreign_format {
    std::size_t offset;
    std::string_view signature;
    const char* name;
};

constexpr std::array<foreign_format, 8> foreign_formats{{
    {8, "WEBP", "WebP"},
    {0, "II*\0"sv, "TIFF"},
    {0, "MM\0*"sv, "TIFF"},
    {4, "ftyp", "HEIF, AVIF or MP4"},
    {0, "%PDF", "PDF"},
    {0, "<svg", "SVG"},
    {0, "<?xml", "XML or SVG"},
    {0, "<!DOCTYPE", "HTML"},
}};

picture_format recognise(detail::input_file& input)
{
    std::string start(std::min<std::uint64_t>(input.remaining(), 16), '\0');
    input.read(start.data(), start.size());
    input.seek(0);
    if (start.starts_with("\x89PNG"))
        return picture_format::png;
    if (start.starts_with("\xff\xd8\xff"))
        return picture_format::jpeg;
    if (start.starts_with("GIF87a") || start.starts_with("GIF89a"))
        return picture_format::gif;
    if (start.starts_with("BM") || (start.starts_with("BA") && start.ends_with("BM")))
        return picture_format::bmp;

    std::string cause = "not a PNG, JPEG, BMP or GIF picture";
    for (const auto& [offset, signature, name] : foreign_formats)
        if (start.size() > offset && start.compare(offset, signature.size(), signature) == 0)
            cause += std::string(" (it looks like ") + name + ")";
    input.fail(picture_fault::unknown_format, cause);
}

image decode_still(detail::input_file& input, picture_format format)
{
    switch (format) {
    case picture_format::png:
        return detail::decode_png(input);
    case picture_format::jpeg:
        return detail::decode_jpeg(input);
    case picture_format::bmp:
        return detail::decode_bmp(input);
    default:
        return image(detail::gif_player(input).next().value().view);
    }
}

} // namespace

image load_picture(const std::filesystem::path& file, const picture_limits& limits)
{
    detail::input_file input(file, limits);
    return decode_still(input, recognise(input));
}

image decode_picture(std::span<const std::byte> bytes, const picture_limits& limits)
{
    detail::input_file input(bytes, limits, false);
    return decode_still(input, recognise(input));
}

struct animation::state {
    explicit state(detail::input_file source) : input(std::move(source))
    {
        const picture_format format = recognise(input);
        if (format == picture_format::gif)
            gif.emplace(input);
        else
            still = decode_still(input, format);
    }

    detail::input_file input;
    std::optional<detail::gif_player> gif;
    image still;
    bool still_shown = false;
};

animation animation::open(const std::filesystem::path& file, const picture_limits& limits)
{
    return animation(std::make_unique<state>(detail::input_file(file, limits)));
}

animation animation::decode(std::span<const std::byte> bytes, const picture_limits& limits)
{
    return animation(std::make_unique<state>(detail::input_file(bytes, limits, true)));
}

animation::animation(std::unique_ptr<state> opened) noexcept : state_(std::move(opened)) {}

animation::animation(animation&&) noexcept = default;
animation& animation::operator=(animation&&) noexcept = default;
animation::~animation() = default;

extent animation::size() const noexcept
{
    return state_->gif ? state_->gif->size() : state_->still.size();
}

std::size_t animation::frame_count() const noexcept
{
    return state_->gif ? state_->gif->frame_count() : 1;
}

int animation::play_count() const noexcept
{
    return state_->gif ? state_->gif->play_count() : 1;
}

std::optional<animation_frame> animation::next()
{
    if (state_->gif)
        return state_->gif->next();
    if (std::exchange(state_->still_shown, true))
        return std::nullopt;
    return animation_frame{state_->still.view()};
}

void animation::rewind()
{
    state_->still_shown = false;
    if (state_->gif)
        state_->gif->rewind();
}

} // namespace pixelwire
