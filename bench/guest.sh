# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Printing would disturb the measurements, so the log is shown afterwards.
dmesg -n 1
# The kernel's start-up work would be counted too.
sleep 5
insmod /ntmm_compat.ko && insmod /ntmm_bench.ko "only=${only:-}" || exit
# Growth is counted in instructions, which takes the machine with one CPU.
case ${only:-objects}-$(grep -c ^processor /proc/cpuinfo) in
objects-1) /requests objects || exit ;;
esac
dmesg | grep -o 'bench|.*' || exit
[ "${only:-}" = objects ] || /requests
