# SPDX-License-Identifier: MIT
"""The host's side of the lab: fetches, builds, boots and judges."""
