// SPDX-License-Identifier: MIT
#pragma once

#include "pixels.hpp"

#include <pixelwire/fit.hpp>

#include <array>
#include <span>
#include <vector>

namespace pixelwire::detail {

/// One axis of a scaling: `length` source pixels from `start` become `count` pixels.
struct axis_mapping {
    double start = 0;
    double length = 0;
    int count = 0;

    friend bool operator==(const axis_mapping&, const axis_mapping&) = default;
};

/// Scales a picture row by row, by exact area averaging or by linear interpolation.
///
/// libyuv's own scalers allocate on every call and need planar input. This one sums source rows as
/// they lie in memory, and only then filters across, so that 4:2:2 video is unpacked and converted
/// at the output's size. Both passes work on cells of four bytes: an ARGB pixel or a 4:2:2 pair.
class scaler {
public:
    /// Works out the filters, unless they are those of the last call.
    void prepare(const image_view& source, axis_mapping across, axis_mapping down,
                 const fit_options& options);

    /// Output row `y`, opaque, and valid until the next call.
    std::span<const argb> row(const image_view& source, int y, color background);

private:
    struct plan {
        extent size;
        pixel_format format{};
        field_order fields{};
        axis_mapping across;
        axis_mapping down;
        scale_filter filter{};
        deinterlace_mode deinterlace{};

        friend bool operator==(const plan&, const plan&) = default;
    };

    /// The neighbouring rows or cells that make one output pixel. Their weights start at `weights`.
    struct taps {
        int first;
        int count;
        std::size_t weights;
    };

    void plan_rows(const plan& wanted);
    void plan_columns(const plan& wanted);
    const std::uint8_t* source_row(const image_view& source, int y, color background);
    void sum_rows(const image_view& source, const taps& rows, color background);
    void filter_across();
    void convert_pairs(const image_view& source);

    plan plan_;
    std::vector<taps> rows_;
    std::vector<std::uint32_t> row_weights_;
    int row_step_ = 1;
    bool many_rows_ = false;
    std::vector<taps> columns_;
    std::vector<std::array<std::uint16_t, 4>> cell_weights_;
    int first_cell_ = 0;

    std::vector<argb> converted_;
    std::vector<std::uint32_t> wide_sums_;
    std::vector<std::uint16_t> sums_;     ///< Cells in 256ths.
    std::vector<std::uint32_t> filtered_; ///< Four sums for each output pixel.
    std::vector<std::uint8_t> planes_;
    std::vector<argb> output_;
};

} // namespace pixelwire::detail
