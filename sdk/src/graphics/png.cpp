// SPDX-License-Identifier: MIT
#include "decoders.hpp"

#include <pixelwire/canvas.hpp>
#include <pixelwire/draw.hpp>

#include <png.h>

#include <array>
#include <cerrno>
#include <system_error>

namespace pixelwire {
namespace {

/// Deflate cannot shrink anything by more than this.
constexpr std::uint64_t max_deflate_ratio = 1032;

class png_reader {
public:
    explicit png_reader(detail::input_file& input)
        : input_(input),
          png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, on_error, on_warning)),
          info_(png_create_info_struct(png_))
    {
    }
    png_reader(const png_reader&) = delete;
    png_reader& operator=(const png_reader&) = delete;
    ~png_reader() { png_destroy_read_struct(&png_, &info_, nullptr); }

    image read()
    {
        if (info_ == nullptr)
            throw std::bad_alloc();
        const std::uint64_t file_bytes = input_.remaining();
        run([&] {
            png_init_io(png_, input_.stream());
            png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
            // Text and colour profiles are not used, so they are not inflated either.
            png_set_keep_unknown_chunks(png_, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
            png_read_info(png_, info_);
        });
        const std::int64_t width = png_get_image_width(png_, info_);
        const std::int64_t height = png_get_image_height(png_, info_);
        input_.check_frame(width, height);
        if (static_cast<std::uint64_t>(height) * png_get_rowbytes(png_, info_) / max_deflate_ratio >
            file_bytes)
            input_.fail_cut_short();

        image picture({static_cast<int>(width), static_cast<int>(height)});
        run([&] {
            png_set_expand(png_);
            png_set_scale_16(png_);
            png_set_gray_to_rgb(png_);
            png_set_add_alpha(png_, 0xff, PNG_FILLER_AFTER);
            const int passes = png_set_interlace_handling(png_);
            png_read_update_info(png_, info_);
            for (int pass = 0; pass < passes; ++pass)
                for (int y = 0; y < picture.height(); ++y)
                    png_read_row(png_, detail::row_of(picture, y), nullptr);
        });
        return picture;
    }

private:
    template <class Calls>
    void run(const Calls& calls)
    {
        if (detail::run_guarded(landing_, calls))
            return;
        if (std::feof(input_.stream()) != 0)
            input_.fail_cut_short();
        input_.fail(picture_fault::damaged, message_.data());
    }

    [[noreturn]] static void on_error(png_structp png, png_const_charp message)
    {
        auto& self = *static_cast<png_reader*>(png_get_error_ptr(png));
        std::string_view(message).copy(self.message_.data(), self.message_.size() - 1);
        std::longjmp(self.landing_, 1);
    }

    static void on_warning(png_structp /*png*/, png_const_charp /*message*/) {}

    detail::input_file& input_;
    std::jmp_buf landing_{};
    std::array<char, 256> message_{};
    png_structp png_;
    png_infop info_;
};

} // namespace

image detail::decode_png(input_file& input)
{
    input.set_format("PNG");
    return png_reader(input).read();
}

std::vector<std::byte> encode_png(const image_view& source)
{
    if (source.size().empty())
        throw std::invalid_argument("a PNG cannot be empty");
    const bool alpha = source.format() == pixel_format::rgba32;
    canvas packed(alpha ? extent{} : source.size(), pixel_format::rgb24);
    blit(packed, source);
    const image_view pixels = alpha ? source : packed.view();

    png_image header{};
    header.version = PNG_IMAGE_VERSION;
    header.width = source.width();
    header.height = source.height();
    header.format = alpha ? PNG_FORMAT_RGBA : PNG_FORMAT_RGB;
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(header);
    std::vector<std::byte> file(size);
    if (png_image_write_to_memory(&header, file.data(), &size, 0, pixels.bytes().data(),
                                  static_cast<png_int_32>(pixels.stride()), nullptr) == 0)
        throw std::invalid_argument(std::string("cannot encode a PNG: ") + &header.message[0]);
    file.resize(size);
    file.shrink_to_fit();
    return file;
}

void save_png(const image_view& source, const std::filesystem::path& file)
{
    const std::vector<std::byte> bytes = encode_png(source);
    detail::file_handle out(std::fopen(file.c_str(), "wbe"));
    if (out && std::fwrite(bytes.data(), 1, bytes.size(), out.get()) == bytes.size() &&
        std::fclose(out.release()) == 0)
        return;
    const int error = errno;
    throw std::system_error(error, std::generic_category(), "cannot write " + file.string());
}

} // namespace pixelwire
