// SPDX-License-Identifier: MIT
#include "decoders.hpp"

#include <jpeglib.h>
// jerror.h needs the configuration that jpeglib.h brings in.
#include <jerror.h>

#include <array>
#include <cstring>

namespace pixelwire::detail {
namespace {

/// Each scan of a progressive file is a pass over the whole picture. Encoders write about ten.
constexpr int max_jpeg_scans = 100;

/// The Exif orientation, 1 to 8, in an APP1 segment; 0 if it has none.
unsigned exif_orientation(std::span<const std::uint8_t> segment)
{
    constexpr std::string_view signature("Exif\0\0", 6);
    if (segment.size() < signature.size() + 8 ||
        std::memcmp(segment.data(), signature.data(), signature.size()) != 0)
        return 0;
    const auto tiff = segment.subspan(signature.size());
    const auto number = [&](std::uint64_t offset, unsigned bytes) {
        std::uint32_t value = 0;
        for (unsigned i = 0; i < bytes && offset + bytes <= tiff.size(); ++i)
            value = value << 8 | tiff[offset + (tiff[0] == 'I' ? bytes - 1 - i : i)];
        return value;
    };
    constexpr std::uint32_t orientation_tag = 0x112;
    const std::uint64_t directory = number(4, 4);
    for (std::uint64_t i = 0; i < number(directory, 2); ++i) {
        const std::uint64_t entry = directory + 2 + 12 * i;
        if (number(entry, 2) == orientation_tag)
            return number(entry + 8, 2) <= 8 ? number(entry + 8, 2) : 0;
    }
    return 0;
}

/// Copies stored row `y` to where `orientation` puts it in the upright picture.
void place_row(image& upright, std::span<const std::uint8_t> row, int y, unsigned orientation)
{
    const bool transposed = orientation >= 5;
    const bool mirrored =
        orientation == 2 || orientation == 3 || orientation == 6 || orientation == 7;
    const bool flipped =
        orientation == 3 || orientation == 4 || orientation == 7 || orientation == 8;
    const extent size = upright.size();
    for (std::size_t x = 0; x < row.size() / 4; ++x) {
        const point to = transposed ? point{y, static_cast<int>(x)} : point{static_cast<int>(x), y};
        const std::size_t column = mirrored ? size.width - 1 - to.x : to.x;
        std::memcpy(row_of(upright, flipped ? size.height - 1 - to.y : to.y) + 4 * column,
                    &row[4 * x], 4);
    }
}

/// Inks are stored inverted, as Adobe's programs began to do and all others follow.
void inks_to_rgba(std::span<std::uint8_t> row)
{
    for (std::size_t i = 0; i < row.size(); i += 4) {
        for (std::size_t channel = i; channel < i + 3; ++channel)
            row[channel] = static_cast<std::uint8_t>((row[channel] * row[i + 3] + 127) / 255);
        row[i + 3] = 255;
    }
}

class jpeg_reader {
public:
    explicit jpeg_reader(input_file& input) : input_(input)
    {
        jpeg_.err = jpeg_std_error(&errors_);
        jpeg_.client_data = this;
        errors_.error_exit = on_error;
        errors_.emit_message = on_message;
        progress_.progress_monitor = on_progress;
    }
    jpeg_reader(const jpeg_reader&) = delete;
    jpeg_reader& operator=(const jpeg_reader&) = delete;
    ~jpeg_reader() { jpeg_destroy_decompress(&jpeg_); }

    image read()
    {
        run([&] {
            jpeg_create_decompress(&jpeg_);
            jpeg_.progress = &progress_;
            jpeg_stdio_src(&jpeg_, input_.stream());
            jpeg_save_markers(&jpeg_, JPEG_APP0 + 1, 0xffff);
            jpeg_read_header(&jpeg_, TRUE);
            end_marker_optional_ =
                jpeg_has_multiple_scans(&jpeg_) == FALSE && jpeg_.arith_code == FALSE;
        });
        input_.check_frame(jpeg_.image_width, jpeg_.image_height);
        unsigned orientation = 0;
        for (const auto* marker = jpeg_.marker_list; marker != nullptr && orientation == 0;
             marker = marker->next)
            orientation = exif_orientation({marker->data, marker->data_length});
        const bool inks = jpeg_.num_components == 4;
        jpeg_.out_color_space = inks ? JCS_CMYK : JCS_EXT_RGBA;
        run([&] { jpeg_start_decompress(&jpeg_); });

        const extent stored{static_cast<int>(jpeg_.output_width),
                            static_cast<int>(jpeg_.output_height)};
        image picture(orientation >= 5 ? extent{stored.height, stored.width} : stored);
        std::vector<std::uint8_t> row(std::size_t{jpeg_.output_width} * 4);
        run([&] {
            for (int y = 0; y < stored.height; ++y) {
                JSAMPROW samples = row.data();
                jpeg_read_scanlines(&jpeg_, &samples, 1);
                if (inks)
                    inks_to_rgba(row);
                place_row(picture, row, y, orientation);
            }
        });
        return picture;
    }

private:
    template <class Calls>
    void run(const Calls& calls)
    {
        if (run_guarded(landing_, calls))
            return;
        if (jpeg_.input_scan_number > max_jpeg_scans)
            input_.fail(picture_fault::too_large,
                        "it is past the limit of " + std::to_string(max_jpeg_scans) + " scans");
        if (ran_out_)
            input_.fail_cut_short();
        std::array<char, JMSG_LENGTH_MAX> message{};
        errors_.format_message(reinterpret_cast<j_common_ptr>(&jpeg_), message.data());
        const int code = errors_.msg_code;
        const bool rare = code == JERR_BAD_PRECISION || code == JERR_SOF_UNSUPPORTED ||
                          code == JERR_CONVERSION_NOTIMPL || code == JERR_FRACT_SAMPLE_NOTIMPL;
        const picture_fault fault = rare ? picture_fault::unsupported : picture_fault::damaged;
        input_.fail(code == JERR_IMAGE_TOO_BIG ? picture_fault::too_large : fault, message.data());
    }

    static jpeg_reader& self(j_common_ptr jpeg)
    {
        return *static_cast<jpeg_reader*>(jpeg->client_data);
    }

    [[noreturn]] static void on_error(j_common_ptr jpeg) { std::longjmp(self(jpeg).landing_, 1); }

    /// Where pixels were lost, libjpeg only warns and paints grey. Other warnings are harmless.
    static void on_message(j_common_ptr jpeg, int /*level*/)
    {
        const int code = jpeg->err->msg_code;
        if (code == JWRN_JPEG_EOF)
            self(jpeg).ran_out_ = true;
        if (code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE || code == JWRN_MUST_RESYNC ||
            (code == JWRN_JPEG_EOF && !self(jpeg).end_marker_optional_))
            on_error(jpeg);
    }

    static void on_progress(j_common_ptr jpeg)
    {
        if (self(jpeg).jpeg_.input_scan_number > max_jpeg_scans)
            on_error(jpeg);
    }

    input_file& input_;
    jpeg_decompress_struct jpeg_{};
    jpeg_error_mgr errors_{};
    jpeg_progress_mgr progress_{};
    std::jmp_buf landing_{};
    bool end_marker_optional_ = false; ///< In a single Huffman scan, missing data shows by itself.
    bool ran_out_ = false;
};

} // namespace

image decode_jpeg(input_file& input)
{
    input.set_format("JPEG");
    return jpeg_reader(input).read();
}

} // namespace pixelwire::detail
