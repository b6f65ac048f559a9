# SPDX-License-Identifier: MIT
"""What make test, bench, lint and test-deep run."""
