// SPDX-License-Identifier: MIT
#pragma once

#include <pixelwire/async.hpp>
#include <pixelwire/backlight.hpp>
#include <pixelwire/canvas.hpp>
#include <pixelwire/discovery.hpp>
#include <pixelwire/export.hpp>
#include <pixelwire/keys.hpp>

#include <memory>
#include <string>
#include <string_view>

namespace pixelwire {

/// An LED matrix, or any other true-colour or black-and-white framebuffer.
///
///     auto sign = pixelwire::matrix::open_first();
///     pixelwire::draw_text(sign.canvas(), "Open", {0, 0}, pixelwire::colors::green);
///     sign.present();
///
/// The last picture stays when the matrix is closed. Functions throw device_error. See async.hpp
/// for the rules of waits and threads.
class PIXELWIRE_API matrix final {
public:
    /// Opens what find_device() finds. The picture does not change until the first present().
    [[nodiscard]] static matrix open(std::string_view name, const executor& io = {});
    [[nodiscard]] static matrix open_first(const executor& io = {});

    matrix(matrix&&) noexcept;
    matrix& operator=(matrix&&) noexcept;
    ~matrix();

    [[nodiscard]] const device_info& info() const noexcept;
    [[nodiscard]] executor get_executor() const noexcept;
    /// What is visible at one time.
    [[nodiscard]] extent size() const noexcept;

    /// The next picture. It starts black, keeps its contents from one present() to the next, and
    /// has the board's colours and levels as its depth().
    [[nodiscard]] pixelwire::canvas& canvas() noexcept;

    /// Gives the canvas another size, no smaller than size(), and new, zeroed memory. The device's
    /// own setting is put back when the matrix is closed.
    void set_virtual_size(extent size);
    /// Chooses the part of the canvas that the next present() shows, by its top left corner.
    /// Showing another part of an unchanged canvas sends no pixels.
    void pan(point origin);

    /// Colours a key of a MasterKeys keyboard, for the next present(). See keys.hpp.
    void set_key(std::string_view name, color light);

    /// Hands what was drawn to the driver in one piece, and waits until the LEDs have shown it.
    /// Other framebuffers do not tell, and are not waited for. It does not allocate.
    void present(std::chrono::milliseconds timeout = default_timeout);

    /// Completes with `void(error_code)`. Drawing may go on meanwhile. Cancelling ends the wait,
    /// but the picture is still shown.
    template <typename Token>
    auto async_present(Token&& token)
    {
        return boost::asio::async_initiate<Token, void(error_code)>(
            [this](auto handler) { start_present(std::move(handler)); }, token);
    }

    /// Aborts the asynchronous wait, if there is one.
    void cancel() noexcept;

    /// Has the kernel show UTF-8 text, and scroll it if it is too wide, until the next present().
    /// That goes on after the program has ended. `step` is the time to move by one character.
    /// Returns without waiting for the LEDs.
    void set_message(std::string_view text, color light = colors::white,
                     std::chrono::milliseconds step = std::chrono::milliseconds(500));
    /// Empty unless a message is showing.
    [[nodiscard]] std::string message() const;

    /// In percent; see `backlight`.
    [[nodiscard]] int brightness() const;
    void set_brightness(int percent);

private:
    struct state;
    explicit matrix(std::unique_ptr<state> opened) noexcept;
    void start_present(detail::completion<> handler);
    std::unique_ptr<state> state_;
};

} // namespace pixelwire
