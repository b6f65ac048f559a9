// SPDX-License-Identifier: MIT
// The panel model, through its pins: each rule must be able to fail, and each mode to show.
#include "model.hpp"

#include <gtest/gtest.h>

#include <sstream>

namespace st7735_test {
namespace {

using namespace std::chrono_literals;
using bytes = std::vector<std::uint8_t>;
using rules = std::vector<std::string>;

std::string devicetree_cells(std::initializer_list<char> values)
{
    std::string raw;
    for (const char value : values) {
        raw += {0, 0, 0, value};
    }
    return raw;
}

/// A host wired to a 128x160 module, which it sees as MADCTL 00h addresses it.
class St7735Model : public testing::Test, lab::harness {
protected:
    static constexpr char dc_line = 1;
    static constexpr char reset_line = 2;
    static constexpr char light_line = 3;

    void SetUp() override { plug_in("st7735"); }
    void TearDown() override { EXPECT_EQ(broken(), rules{}); }

    void plug_in(const std::string& chip)
    {
        panel = lab::create_model({"panel",
                                   {{"model", std::string("st7735") + '\0'},
                                    {"chip", chip + '\0'},
                                    {"rotation", devicetree_cells({static_cast<char>(180)})},
                                    {"select", devicetree_cells({1, 0})},
                                    {"dc", devicetree_cells({2, dc_line})},
                                    {"reset", devicetree_cells({2, reset_line})},
                                    {"backlight-line", devicetree_cells({2, light_line})},
                                    {"te", devicetree_cells({2, 4})}}},
                                  *this);
    }

    void set(char line, bool high)
    {
        lines.at(line)({clock, high ? lab::level::high : lab::level::low});
    }

    void shift(const bytes& out, std::span<std::uint8_t> in = {}, std::size_t missing_bits = 0)
    {
        const auto bits = 8 * out.size() - missing_bits;
        const auto end = clock + bits * lab::time{1s} / clock_hz;
        on_bus({clock, end, clock_hz, mode, true, in.empty(), bits, out, in});
        clock = end;
    }

    void deselect() { on_select({clock, false}); }

    void send(std::uint8_t command, const bytes& parameters = {})
    {
        set(dc_line, false);
        shift({command});
        set(dc_line, true);
        shift(parameters);
        deselect();
    }

    bytes read(std::uint8_t command, std::size_t length)
    {
        bytes reply(length);
        set(dc_line, false);
        shift({command});
        shift(bytes(length), reply);
        deselect();
        return reply;
    }

    void pulse_reset(lab::time length)
    {
        set(reset_line, false);
        clock += length;
        set(reset_line, true);
    }

    /// Awake, black, lit, and at 16 bits.
    void start()
    {
        send(0x11);
        clock += 120ms;
        send(0x3a, {0x55});
        send(0x2c, bytes(128UL * 160 * 2));
        send(0x29);
        clock += 120ms;
        set(light_line, true);
    }

    void paint(std::uint8_t x, std::uint8_t y, std::uint8_t width, std::uint8_t height,
               const bytes& pixels)
    {
        send(0x2a, {0, x, 0, static_cast<std::uint8_t>(x + width - 1)});
        send(0x2b, {0, y, 0, static_cast<std::uint8_t>(y + height - 1)});
        send(0x2c, pixels);
    }

    std::uint32_t seen(int x, int y, lab::time after = 20ms)
    {
        panel->advance(clock += after);
        return panel->render().value_or(lab::picture{}).at(x, y);
    }

    double figure(const std::string& wanted)
    {
        panel->advance(clock);
        std::istringstream stats(panel->command(rules{"stats"}));
        std::map<std::string, double> figures;
        for (std::string name; stats >> name;) {
            stats >> figures[name];
        }
        return figures.at(wanted);
    }

    rules broken() { return std::exchange(breaches, {}); }

    lab::time clock = 1s;
    std::uint32_t clock_hz = 4'000'000;
    unsigned mode = 0;
    lab::waveform te;

private:
    void watch_line(lab::wire line, std::function<void(const lab::edge&)> handler) override
    {
        lines[line.index] = handler;
    }
    void watch_select(lab::wire, std::function<void(const lab::chip_select&)> handler) override
    {
        on_select = handler;
    }
    void watch_bus(lab::wire, std::function<void(const lab::transfer&)> handler) override
    {
        on_bus = handler;
    }
    void watch_pwm(lab::wire, std::function<void(const lab::pwm_state&)>) override {}
    void drive(lab::wire, lab::waveform wave) override { te = wave; }
    void breach(lab::time, std::string rule) override { breaches.push_back(rule); }

    std::unique_ptr<lab::model> panel;
    std::map<std::uint32_t, std::function<void(const lab::edge&)>> lines;
    std::function<void(const lab::chip_select&)> on_select;
    std::function<void(const lab::transfer&)> on_bus;
    rules breaches;
};

TEST_F(St7735Model, DemandsAPauseAfterSlowCommands)
{
    for (const auto& [command, name] :
         {std::pair{0x01, "SWRESET"}, {0x11, "SLPOUT"}, {0x10, "SLPIN"}}) {
        send(command);
        clock += 119ms;
        send(0x00);
        EXPECT_EQ(broken(), rules{std::string("a command within 120 ms of ") + name});
        clock += 1ms;
    }
}

TEST_F(St7735Model, DemandsTheTimingOfAReset)
{
    pulse_reset(9us);
    send(0x00);
    clock += 5ms;
    send(0x11);
    clock += 120ms;
    pulse_reset(10us);
    clock += 119ms;
    send(0x00);
    set(reset_line, false);
    send(0x00);
    EXPECT_EQ(broken(),
              (rules{"RESX was low for less than 10 us", "a command within 5 ms of RESX",
                     "SLPOUT within 120 ms of RESX", "a command within 120 ms of RESX while awake",
                     "a command while RESX is low"}));
}

TEST_F(St7735Model, OnlyTheFirstChipKeepsDisponFromDispoff)
{
    for (const std::string chip : {"st7735", "st7735s"}) {
        plug_in(chip);
        send(0x29);
        send(0x28);
        EXPECT_EQ(broken().size(), chip == "st7735" ? 1U : 0U);
    }
}

TEST_F(St7735Model, WatchesTheBus)
{
    shift({0x00});
    send(0x00);
    clock -= 1us;
    set(dc_line, false);
    shift({0x0a, 0x00});
    deselect();
    clock_hz = 7'000'000;
    read(0x0a, 1);
    clock_hz = 15'200'000;
    send(0x00);
    clock_hz = 15'150'000;
    mode = 1;
    send(0x00);
    EXPECT_EQ(broken(),
              (rules{"D/C floats during a transfer", "D/C moved during a transfer",
                     "the select must rise between a read and the next command",
                     "the read clock is above 6666666 Hz", "the write clock is above 15151515 Hz",
                     "SPI mode 1 is neither 0 nor 3"}));
}

TEST_F(St7735Model, RefusesForbiddenValues)
{
    paint(5, 0, 0, 1, {});
    paint(0, 0, 129, 1, {});
    send(0x3a, {0x04});
    send(0x26, {0x03});
    send(0xb1, {1, 5, 0});
    send(0xdf);
    EXPECT_EQ(
        broken(),
        (rules{"the window starts after its end", "the window reaches beyond the frame memory",
               "COLMOD names no pixel format", "GAMSET names no curve",
               "FRMCTR1 has too short a porch", "DFh programs the non-volatile memory"}));
}

TEST_F(St7735Model, TheCounterWrapsAndDropsFragments)
{
    start();
    paint(3, 4, 1, 2, {0xff, 0xff, 0x07, 0xe0, 0xf8});
    shift({0xff}, {}, 3);
    deselect();
    shift({0x00, 0xff});
    send(0x00);
    EXPECT_EQ(seen(3, 4), 0xff0000U) << "the third pixel, finished after a pause";
    EXPECT_EQ(seen(3, 5), 0x00ff00U) << "half a pixel is not stored";
}

TEST_F(St7735Model, TakesEachPixelFormat)
{
    start();
    paint(0, 0, 1, 1, {0x84, 0x01});
    send(0x3a, {3});
    paint(1, 0, 2, 1, {0xf8, 0x01, 0x23});
    send(0x3a, {6});
    paint(3, 0, 1, 1, {0x07, 0x80, 0xfc});
    EXPECT_EQ(seen(0, 0), 0x868208U);
    EXPECT_EQ(seen(1, 0), 0xff8a00U);
    EXPECT_EQ(seen(2, 0), 0x102030U);
    EXPECT_EQ(seen(3, 0), 0x0482ffU);
    EXPECT_EQ(read(0x2e, 5), (bytes{0x00, 0x02, 0x40, 0x7e, 0x00})) << "after nine dummy clocks";
}

TEST_F(St7735Model, MirrorsActAfterTheExchangeAndOnLaterWrites)
{
    start();
    send(0x36, {0x60});
    paint(150, 2, 1, 1, {0xf8, 0x00});
    send(0x36, {0xa0});
    paint(150, 2, 1, 1, {0x07, 0xe0});
    EXPECT_EQ(seen(125, 150), 0xff0000U);
    EXPECT_EQ(seen(2, 9), 0x00ff00U);
}

TEST_F(St7735Model, ModesShowFromTheNextScan)
{
    start();
    paint(0, 0, 1, 1, {0x80, 0x00});
    send(0x39);
    EXPECT_EQ(seen(0, 0, 0ms), 0x860000U);
    EXPECT_EQ(seen(0, 0), 0xff0000U) << "idle";
    send(0x36, {0x08});
    EXPECT_EQ(seen(0, 0), 0x0000ffU) << "wrong order";
    send(0x21);
    EXPECT_EQ(seen(0, 0), 0xffff00U) << "and inverted";
    send(0x20);
    send(0x30, {0, 100, 0, 10});
    send(0x12);
    EXPECT_EQ(seen(0, 50), 0xffffffU) << "outside the partial area";
    EXPECT_EQ(seen(0, 100), 0U);
}

TEST_F(St7735Model, TheSChipScrollsAndKeepsAColourTableThroughSwreset)
{
    plug_in("st7735s");
    send(0x2d, bytes(128, 0x3f));
    send(0x01);
    clock += 120ms;
    start();
    EXPECT_EQ(seen(0, 0), 0xffffffU);

    pulse_reset(10us);
    clock += 120ms;
    start();
    paint(0, 30, 1, 1, {0xf8, 0x00});
    send(0x33, {0, 10, 0, 140, 0, 10});
    send(0x37, {0, 25});
    EXPECT_EQ(seen(0, 15), 0xff0000U);
    send(0x13);
    EXPECT_EQ(seen(0, 15), 0U);
}

TEST_F(St7735Model, ReadsGiveTheResetValues)
{
    EXPECT_EQ(read(0x09, 5), (bytes{0x00, 0x30, 0x80, 0x00, 0x00})) << "00 61 00 00, a clock late";
    EXPECT_EQ(read(0x0a, 1), bytes{0x08});
    start();
    send(0x36, {0x60});
    EXPECT_EQ(read(0x0a, 1), bytes{0x9c});

    send(0x01);
    clock += 120ms;
    EXPECT_EQ(read(0x0b, 1), bytes{0x60});
    EXPECT_EQ(read(0x0c, 1), bytes{0x05});
    pulse_reset(10us);
    clock += 5ms;
    EXPECT_EQ(read(0x0b, 1), bytes{0x00});
    EXPECT_EQ(read(0x0c, 1), bytes{0x06});
}

TEST_F(St7735Model, TePulsesAtTheRateOfEachChipWhileAwake)
{
    for (const auto& [chip, hz] :
         {std::pair{"st7735", 98.5}, {"st7735r", 92.5}, {"st7735s", 124.3}}) {
        plug_in(chip);
        send(0xb1, {0, 6, 3});
        send(0x35, {0});
        start();
        EXPECT_NEAR(1.0s / te.period, hz, 0.05) << chip;
        send(0x10);
        EXPECT_EQ(te.high, 0ns) << chip;
    }
}

TEST_F(St7735Model, CountsAnUpdateThatTheScanCuts)
{
    start();
    send(0x35, {0});
    const auto paint_column_at = [&](lab::time phase, std::uint8_t value) {
        clock = te.start + ((clock - te.start) / te.period + 2) * te.period + phase;
        paint(0, 0, 1, 160, bytes(320, value));
    };
    paint_column_at(0ms, 0x11);
    EXPECT_EQ(figure("torn_frames"), 0);
    paint_column_at(te.period * 2 / 3, 0x22);
    EXPECT_EQ(figure("torn_frames"), 1);
}

TEST_F(St7735Model, CountsLightWithoutAPicture)
{
    start();
    EXPECT_EQ(figure("blank_lit"), 0);
    send(0x28);
    EXPECT_EQ(seen(0, 0), 0xffffffU);
    EXPECT_EQ(figure("blank_lit"), 1);
}

} // namespace
} // namespace st7735_test
