// SPDX-License-Identifier: MIT
#pragma once

#include "harness.hpp"
#include "picture.hpp"
#include "settings.hpp"

#include <memory>
#include <optional>
#include <span>
#include <string>

namespace lab {

/// A chip or a board on the far side of the wires.
///
/// The daemon calls a model, and the handlers that it gave to its harness, from one thread and in
/// the order of time. Power comes on at time zero.
class model {
public:
    model() = default;
    model(const model&) = delete;
    model& operator=(const model&) = delete;
    virtual ~model() = default;

    /// Every event up to `now` has been delivered. Precedes each command() and render(), and the
    /// end of the run, so it is the place to check rules about things that did not happen.
    virtual void advance(time /*now*/) {}

    /// What the device emits, if it is a display.
    virtual std::optional<picture> render() { return std::nullopt; }

    /// Answers `labctl NAME WORDS...`, which has at least one word. Figures are returned as lines
    /// of "name value". Throws to refuse.
    virtual std::string command(std::span<const std::string> words) = 0;

    /// False while the start of the run should wait, as for a USB device that has no driver yet.
    virtual bool settled() { return true; }
};

using model_factory = std::unique_ptr<model> (*)(const settings&, harness&);

/// Offers a model for the nodes under `lab-models` whose `model` property is `kind`:
///
///     const lab::registration registered("st7735", lab::make_model<st7735_model>);
struct registration {
    registration(const char* kind, model_factory factory) noexcept;
};

template <class Model>
std::unique_ptr<model> make_model(const settings& node, harness& wires)
{
    return std::make_unique<Model>(node, wires);
}

/// Builds the model that a node asks for. The harness outlives it; the settings may not.
std::unique_ptr<model> create_model(const settings& node, harness& wires);

} // namespace lab
