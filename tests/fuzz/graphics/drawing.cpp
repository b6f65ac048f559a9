// SPDX-License-Identifier: MIT
#include <pixelwire/draw.hpp>
#include <pixelwire/fit.hpp>

#include <fuzzer/FuzzedDataProvider.h>

using namespace pixelwire;

// Scales, copies and draws between buffers of exactly the least size, in any formats and at any
// coordinates, for the sanitizers to watch.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
    FuzzedDataProvider input(data, size);
    const auto upto = [&](auto last) {
        return static_cast<decltype(last)>(input.ConsumeIntegralInRange(0, static_cast<int>(last)));
    };
    const auto number = [&] {
        return input.ConsumeBool() ? input.ConsumeIntegral<int>() : upto(80) - 20;
    };
    const auto place = [&] { return point{number(), number()}; };

    const extent from{upto(70), upto(70)};
    const pixel_format format = upto(pixel_format::yuv420);
    const std::size_t stride = min_stride(format, from.width) + upto(3);
    const std::vector bytes(min_buffer_size(format, from, stride),
                            std::byte{upto(std::uint8_t{255})});
    const image_view source = image_view(bytes, from, format, stride)
                                  .with_video({upto(color_matrix::bt2020),
                                               upto(color_range::full),
                                               upto(field_order::bottom_first),
                                               {std::max(number(), 1), std::max(number(), 1)}});

    canvas target({upto(40), upto(40)}, upto(pixel_format::index1_vertical));
    target.set_depth({upto(color_channels::mono), 1 + upto(7)});
    if (is_indexed(target.format()) && input.ConsumeBool())
        target.set_palette(palette::meowbit());
    for (const image_view& picture : {source, target.view()}) {
        fit_options options{upto(fit_mode::center), upto(scale_filter::nearest),
                            upto(deinterlace_mode::none), upto(dither_mode::diffusion)};
        if (input.ConsumeBool())
            options.area = {number(), number(), number(), number()};
        fit(picture, target, options);
        blit(target, picture, place());
    }
    draw_line(target, place(), place(), colors::red);
    draw_rect(target, {number(), number(), number(), number()}, colors::red);
    fill_ellipse(target, place(), {number(), number()}, colors::red);
    fill_polygon(target, std::array{place(), place(), place(), place()}, colors::red, place());
    scroll(target, number(), number());
    return 0;
}
