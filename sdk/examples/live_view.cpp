// SPDX-License-Identifier: MIT
// One thread drives three devices: video on the panel, and a count of its frames on the matrix.
#include <pixelwire/pixelwire.hpp>

#include <boost/asio/co_spawn.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/use_awaitable.hpp>

#include <iostream>

namespace asio = boost::asio;

asio::awaitable<void> live_view(pixelwire::executor io, int frames)
{
    auto camera = pixelwire::capture::open_first(io);
    auto screen = pixelwire::display::open_first(io);
    auto sign = pixelwire::matrix::open_first(io);
    camera.set_mode(pixelwire::capture_mode::latest_frame);

    for (int count = 1; count <= frames; ++count) {
        const auto frame = co_await camera.async_next_frame(asio::use_awaitable);
        pixelwire::fit(frame.view(), screen.canvas());
        co_await screen.async_present(asio::use_awaitable);

        pixelwire::fill(sign.canvas(), pixelwire::colors::black);
        pixelwire::draw_text(sign.canvas(), std::to_string(count), {0, 0}, pixelwire::colors::red);
        co_await sign.async_present(asio::use_awaitable);
    }
}

int main(int argc, char** argv)
try {
    asio::io_context io;
    const int frames = argc > 1 ? std::stoi(argv[1]) : 250;
    asio::co_spawn(io, live_view(io.get_executor(), frames), [](const std::exception_ptr& error) {
        if (error)
            std::rethrow_exception(error);
    });
    io.run();
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
