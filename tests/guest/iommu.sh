# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/lib.sh
# The edu sample behind an IOMMU, before and after the remedy that the module names.
. /lib.sh

insmod /ntmm_compat.ko
insmod /ntmm_edu.ko
check "adapter moves data" came_back 2
check "physical addresses are refused" logged "an IOMMU translates"
remedy=$(dmesg -c | sed -n "s/.* run '\([^']*\)'.*/\1/p")
rmmod ntmm_edu
check "remedy applies" sh -c "${remedy:-false}"
insmod /ntmm_edu.ko
check "edu then moves data four ways" came_back 4
check "no DMA fault" not logged "DMAR.*fault"
check "all unload" rmmod ntmm_edu ntmm_compat
dump_coverage
