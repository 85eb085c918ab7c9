# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/lib.sh
# The edu device moves data by each of the adapter's methods.  The driver gives its own verdicts.
. /lib.sh

insmod /ntmm_compat.ko
insmod /dma.ko
check "every method was tried" [ "$(dmesg | grep -c ' dma: .* moves data')" = 28 ]
rmmod dma
insmod /edu_front.ko
check "a driver with a Linux front moves data four ways" came_back 4
rmmod edu_front
check "no DMA fault" not logged "DMAR.*fault"

if [ -e /sys/class/iommu/dmar0 ]; then
	insmod /dma.ko isolate=1
	check "the device is isolated after its adapter is put" ls /sys/bus/pci/drivers/dma/0000:*
	check "the IOMMU reports the faults" logged "DMAR.*fault"
	rmmod dma

	insmod /dma.ko physical=1
	check "physical addresses are refused after unbinding" logged "an IOMMU translates"
	remedy=$(dmesg | sed -n "s/.* run '\([^']*\)'.*/\1/p")
	rmmod dma
	check "the other remedy applies" sh -c "${remedy:-false}"
	insmod /dma.ko physical=1
	check "they are then accepted" ls /sys/bus/pci/drivers/dma/0000:*
	rmmod dma
fi
check "no reports" no_reports

insmod /dma.ko lend=1
check "a driver waits for the channel" insmod /dma_waiter.ko
rmmod dma_waiter
check "its unloading is reported" logged "a DMA request is still waiting"
check "it is not called when the channel comes free" rmmod dma
check "nothing of it keeps the adapter open" not logged "the adapter still has"
check "the module unloads" rmmod ntmm_compat
[ ! -e $DEBUGFS/kmemleak ] || check "no slab objects leak" no_slab_leak
