# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Printing would disturb the measurements, so the log is shown afterwards.
dmesg -n 1
# The kernel's start-up work would be counted too.
sleep 5
insmod /ntmm_compat.ko && insmod /ntmm_bench.ko "only=${only:-}" &&
	dmesg | grep -o 'bench|.*' && /requests
