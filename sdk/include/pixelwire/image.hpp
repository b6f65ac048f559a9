// SPDX-License-Identifier: MIT
#pragma once

#include <pixelwire/export.hpp>
#include <pixelwire/image_view.hpp>

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace pixelwire {

/// A picture that owns its pixels: rgba32, with no padding. To draw on one, wrap bytes() in a
/// canvas.
class PIXELWIRE_API image {
public:
    image() = default;

    /// A transparent picture. @throws std::invalid_argument if a side is negative or too long.
    explicit image(extent size);

    /// A copy of `source`, converted pixel for pixel.
    explicit image(const image_view& source);

    [[nodiscard]] extent size() const noexcept { return bytes_.empty() ? extent{} : size_; }
    [[nodiscard]] int width() const noexcept { return size().width; }
    [[nodiscard]] int height() const noexcept { return size().height; }

    [[nodiscard]] std::span<std::byte> bytes() noexcept
    {
        return std::as_writable_bytes(std::span(bytes_));
    }
    [[nodiscard]] std::span<const std::byte> bytes() const noexcept
    {
        return std::as_bytes(std::span(bytes_));
    }

    [[nodiscard]] image_view view() const { return {bytes(), size(), pixel_format::rgba32}; }

private:
    extent size_;
    std::vector<std::uint8_t> bytes_;
};

} // namespace pixelwire
