# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Compiling Windows source for a Linux module.  pipeline.py has the steps in order."""
