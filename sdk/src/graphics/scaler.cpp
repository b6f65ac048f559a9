// SPDX-License-Identifier: MIT
#include "scaler.hpp"

#include "rows.hpp"

#include <cmath>
#include <cstring>

namespace pixelwire::detail {
namespace {

constexpr int cell_bytes = 4;
constexpr int sum_bits = 8; // The fraction of a 16-bit sum of rows.
constexpr int wide_sum_bits =
    23; // The same in 32 bits, for so many rows that 256ths are too coarse.
constexpr int few_rows = 12;
constexpr int cell_weight_bits = 15;
constexpr int filtered_bits = sum_bits + cell_weight_bits;

bool has_pairs(pixel_format format)
{
    return format == pixel_format::uyvy || format == pixel_format::yuyv;
}

/// The stretch of an axis that one output pixel averages, where sample n covers [n, n + 1).
/// One that is a sample wide interpolates linearly, and one with no width picks a single sample.
class footprint {
public:
    footprint(double center, double width, int samples)
    {
        // At an edge it is moved inside rather than cut, so that it still spans both fields.
        low_ = width > 0 ? center - width / 2 : std::floor(center);
        width = std::clamp<double>(width, 1, samples);
        low_ = std::clamp(low_, 0.0, samples - width);
        high_ = std::min<double>(low_ + width, samples);
    }

    [[nodiscard]] int first() const { return static_cast<int>(low_); }
    [[nodiscard]] int end() const { return static_cast<int>(std::ceil(high_)); }

    /// Rounding running totals, not each weight, makes the weights add up to exactly 1 << bits.
    [[nodiscard]] std::uint32_t weight(int sample, int bits) const
    {
        const auto before = [&](int edge) {
            return std::lround(std::clamp((edge - low_) / (high_ - low_), 0.0, 1.0) * (1 << bits));
        };
        return static_cast<std::uint32_t>(before(sample + 1) - before(sample));
    }

private:
    double low_;
    double high_;
};

double center_of(const axis_mapping& axis, int index)
{
    return axis.start + (index + 0.5) * axis.length / axis.count;
}

/// A footprint's width among samples that are `spacing` source pixels apart.
double filter_width(const axis_mapping& axis, scale_filter filter, int spacing)
{
    return filter == scale_filter::nearest ? 0 : std::max(axis.length / axis.count / spacing, 1.0);
}

// The compiler turns these loops into SIMD multiply-and-add instructions.
template <class Sum, class Weight>
void add_row(std::span<Sum> sums, const std::uint8_t* __restrict row, Weight weight, bool first)
{
    Sum* __restrict out = sums.data();
    if (first)
        for (std::size_t i = 0; i < sums.size(); ++i)
            out[i] = static_cast<Sum>(row[i] * weight);
    else
        for (std::size_t i = 0; i < sums.size(); ++i)
            out[i] = static_cast<Sum>(out[i] + row[i] * weight);
}

constexpr std::uint8_t round_filtered(std::uint32_t sum)
{
    return static_cast<std::uint8_t>((sum + (1U << (filtered_bits - 1))) >> filtered_bits);
}

template <int Luma, int Chroma>
void split_pairs(const std::uint32_t* __restrict cells, std::size_t count,
                 std::uint8_t* __restrict luma, std::uint8_t* __restrict cb,
                 std::uint8_t* __restrict cr)
{
    for (std::size_t x = 0; x < count; ++x, cells += cell_bytes) {
        luma[x] = round_filtered(cells[Luma] + cells[Luma + 2]);
        cb[x] = round_filtered(cells[Chroma]);
        cr[x] = round_filtered(cells[Chroma + 2]);
    }
}

} // namespace

void scaler::prepare(const image_view& source, axis_mapping across, axis_mapping down,
                     const fit_options& options)
{
    const plan wanted{source.size(), source.format(), source.video().fields, across,
                      down,          options.filter,  options.deinterlace};
    if (wanted == plan_)
        return;
    plan_ = {}; // Stays void if memory runs out below.
    plan_rows(wanted);
    plan_columns(wanted);
    const std::size_t width = across.count;
    wide_sums_.resize(many_rows_ ? sums_.size() : 0);
    converted_.resize(sums_.size() / cell_bytes);
    filtered_.resize(width * cell_bytes);
    planes_.resize(width * 3);
    output_.resize(width);
    plan_ = wanted;
}

void scaler::plan_rows(const plan& wanted)
{
    const bool interlaced = wanted.fields != field_order::progressive && wanted.size.height > 1;
    const bool one_field = interlaced && wanted.deinterlace == deinterlace_mode::single_field;
    const int parity = one_field && wanted.fields == field_order::top_first ? 1 : 0;
    row_step_ = one_field ? 2 : 1;
    const int samples = (wanted.size.height - parity + row_step_ - 1) / row_step_;

    // A footprint two rows high takes as much from one field as from the other, wherever it lies.
    double width = filter_width(wanted.down, wanted.filter, row_step_);
    if (interlaced && wanted.deinterlace == deinterlace_mode::blend)
        width = std::max(width, 2.0);
    many_rows_ = width > few_rows;

    rows_.clear();
    row_weights_.clear();
    for (int y = 0; y < wanted.down.count; ++y) {
        const footprint area((center_of(wanted.down, y) - parity - 0.5) / row_step_ + 0.5, width,
                             samples);
        rows_.push_back(
            {area.first() * row_step_ + parity, area.end() - area.first(), row_weights_.size()});
        for (int row = area.first(); row < area.end(); ++row)
            row_weights_.push_back(area.weight(row, many_rows_ ? wide_sum_bits : sum_bits));
    }
}

void scaler::plan_columns(const plan& wanted)
{
    const auto weight = [](const footprint& area, int sample) {
        return static_cast<std::uint16_t>(area.weight(sample, cell_weight_bits));
    };
    columns_.clear();
    cell_weights_.clear();
    for (int x = 0; x < wanted.across.count; ++x) {
        const double center = center_of(wanted.across, x);
        const footprint pixels(center, filter_width(wanted.across, wanted.filter, 1),
                               wanted.size.width);
        if (!has_pairs(wanted.format)) {
            columns_.push_back(
                {pixels.first(), pixels.end() - pixels.first(), cell_weights_.size()});
            for (int cell = pixels.first(); cell < pixels.end(); ++cell) {
                const std::uint16_t all = weight(pixels, cell);
                cell_weights_.push_back({all, all, all, all});
            }
            continue;
        }

        // A pair's chroma was sampled at its first pixel.
        const double site =
            wanted.filter == scale_filter::nearest ? center / 2 : (center + 0.5) / 2;
        const footprint chroma(site, filter_width(wanted.across, wanted.filter, 2),
                               (wanted.size.width + 1) / 2);
        const int first = std::min(pixels.first() / 2, chroma.first());
        const int end = std::max((pixels.end() + 1) / 2, chroma.end());
        columns_.push_back({first, end - first, cell_weights_.size()});
        for (int cell = first; cell < end; ++cell) {
            const std::uint16_t left = weight(pixels, 2 * cell);
            const std::uint16_t right = weight(pixels, 2 * cell + 1);
            const std::uint16_t both = weight(chroma, cell);
            cell_weights_.push_back(wanted.format == pixel_format::uyvy
                                        ? std::array{both, left, both, right}
                                        : std::array{left, both, right, both});
        }
    }
    first_cell_ = columns_.front().first;
    for (taps& column : columns_)
        column.first -= first_cell_;
    const std::size_t cells = columns_.back().first + columns_.back().count;
    sums_.resize(cells * cell_bytes);
}

const std::uint8_t* scaler::source_row(const image_view& source, int y, color background)
{
    if (has_pairs(source.format()))
        return first_byte(source) + y * source.stride() +
               static_cast<std::size_t>(first_cell_) * cell_bytes;
    read_row(source, {first_cell_, y}, converted_);
    if (source.format() == pixel_format::rgba32 || source.palette() != nullptr)
        for (argb& pixel : converted_)
            if (pixel >> 24 != 255)
                pixel = to_argb(blend(from_argb(pixel), background));
    return reinterpret_cast<const std::uint8_t*>(converted_.data());
}

void scaler::sum_rows(const image_view& source, const taps& rows, color background)
{
    for (int i = 0; i < rows.count; ++i) {
        const std::uint8_t* bytes = source_row(source, rows.first + i * row_step_, background);
        const std::uint32_t weight = row_weights_[rows.weights + i];
        if (many_rows_)
            add_row(std::span(wide_sums_), bytes, weight, i == 0);
        else if (weight <= UINT8_MAX) // Bytes multiply twice as fast.
            add_row(std::span(sums_), bytes, static_cast<std::uint8_t>(weight), i == 0);
        else
            add_row(std::span(sums_), bytes, static_cast<std::uint16_t>(weight), i == 0);
    }
    for (std::size_t i = 0; i < wide_sums_.size(); ++i)
        sums_[i] = static_cast<std::uint16_t>(wide_sums_[i] >> (wide_sum_bits - sum_bits));
}

// The vectors are spelt out because GCC 12 for arm64, left to find them, drops every other cell.
void scaler::filter_across()
{
    using narrow_cell [[gnu::vector_size(8)]] = std::uint16_t;
    using wide_cell [[gnu::vector_size(16)]] = std::uint32_t;
    const auto load = [](const std::uint16_t* lanes) {
        narrow_cell cell;
        std::memcpy(&cell, lanes, sizeof cell);
        return wide_cell{cell[0], cell[1], cell[2], cell[3]};
    };

    std::uint32_t* out = filtered_.data();
    const std::uint16_t* sums = sums_.data();
    const auto* weights = cell_weights_.data();
    for (const taps& column : columns_) {
        const std::uint16_t* cell = sums + static_cast<std::size_t>(column.first) * cell_bytes;
        wide_cell total{};
        for (const auto* end = weights + column.count; weights != end;
             ++weights, cell += cell_bytes)
            total += load(cell) * load(weights->data());
        std::memcpy(out, &total, sizeof total);
        out += cell_bytes;
    }
}

void scaler::convert_pairs(const image_view& source)
{
    const std::size_t width = output_.size();
    std::uint8_t* luma = planes_.data();
    std::uint8_t* cb = luma + width;
    std::uint8_t* cr = cb + width;
    if (source.format() == pixel_format::uyvy)
        split_pairs<1, 0>(filtered_.data(), width, luma, cb, cr);
    else
        split_pairs<0, 1>(filtered_.data(), width, luma, cb, cr);
    convert_video_row(luma, cb, cr, source.video(), output_);
}

std::span<const argb> scaler::row(const image_view& source, int y, color background)
{
    sum_rows(source, rows_[y], background);
    filter_across();
    if (has_pairs(source.format()))
        convert_pairs(source);
    else
        std::transform(filtered_.begin(), filtered_.end(),
                       reinterpret_cast<std::uint8_t*>(output_.data()),
                       [](std::uint32_t sum) { return round_filtered(sum); });
    return output_;
}

} // namespace pixelwire::detail
