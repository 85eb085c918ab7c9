# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/lib.sh
# The samples, with load and unload.
. /lib.sh

check "module loads" insmod /ntmm_compat.ko
check "four routines" insmod /ntmm_alloc.ko
check "work under a spin lock" insmod /ntmm_spinlock.ko
check "a driver for a device" insmod /ntmm_edu.ko
check "its program has interrupts and DMA" /edu
check "it gives up the device" rmmod ntmm_edu
check "a KMDF driver for the device" insmod /ntmm_edu_kmdf.ko
check "its program has DMA transactions" /edu_kmdf
check "a driver with no Linux code" insmod /ntmm_share.ko
check "its program passes" /share
check "all unload" rmmod ntmm_share ntmm_edu_kmdf ntmm_spinlock ntmm_alloc ntmm_compat
check "no reports" no_reports
