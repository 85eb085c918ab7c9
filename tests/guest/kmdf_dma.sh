# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/lib.sh
# KMDF's DMA, with the edu device.  The test driver gives most verdicts itself.
. /lib.sh

callbacks()
{
	[ "$(dmesg | sed -n 's/.*callback //p' | xargs)" = "$1" ]
}

reports()
{
	[ "$(dmesg | grep -c 'called from .*\[kmdf_dma\]')" = "$1" ]
}

READ=0
WRITE=1

# waits_in CALL: the last background job gets as far as sleeping in that system call.
waits_in()
{
	local call

	while read -r call _ </proc/$!/syscall && [ "$call" != -1 ]; do
		[ "$call" != "$1" ] || return 0
	done
	false
}

insmod /ntmm_compat.ko
insmod /kmdf_dma.ko
check "an enabler's callbacks run as its device starts" callbacks "Fill Enable Start"
node=$(cat /sys/class/ntmm/*/interface_paths)
check "the driver's tests run" /dma_program "$node" use
check "all of them have run" [ "$(dmesg | grep -c ' kmdf_dma: ')" = 34 ]
check "every kind of request moves data" /dma_program "$node" requests
check "no DMA fault" not logged "DMAR.*fault"
check "no reports" no_reports
dmesg -c >/dev/null
check "a request in the wrong direction is refused" /dma_program "$node" mismatches
check "the tests of mistakes run" /dma_program "$node" mistakes
check "each mistake is reported, in the driver's name" reports 27
dmesg -c >/dev/null
rmmod kmdf_dma
check "the callbacks run as the device goes" callbacks "Stop Disable Flush"
check "what the driver has left goes with it" no_reports

dmesg -c >/dev/null
insmod /kmdf_dma.ko registry=Failing=2
check "a callback that fails ends the start" callbacks "Fill Enable Stop Disable Flush"
check "the device is then unbound" not ls /sys/bus/pci/drivers/kmdf_dma/0000:*
rmmod kmdf_dma

# This driver has no EvtIoStop, so its device keeps its DMA until the read has ended.
insmod /kmdf_dma.ko
node=$(echo /dev/ntmm/*)
check "the device has one node" [ -c "$node" ]
driver=/sys/bus/pci/drivers/kmdf_dma
slot=$(basename $driver/0000:*)
head -c 4000 /dev/urandom >/tmp/sent
check "the device takes a write" dd if=/tmp/sent of="$node" bs=4000 count=1 status=none
dd if="$node" of=/tmp/received bs=4000 count=1 status=none &
check "a read waits for the device" waits_in $READ
echo "$slot" >$driver/unbind
check "a short transaction succeeds although its device is unbound" wait $!
check "all of its data has arrived" cmp /tmp/sent /tmp/received
rmmod kmdf_dma

# powers_down_as WARNED STATE: when the device is unbound with a file open.
powers_down_as()
{
	insmod /kmdf_dma.ko "registry=Warned=$1"
	echo "$slot" 3<"$node" >$driver/unbind
	rmmod kmdf_dma
	[ "$(dmesg | sed -n 's/.*at the power-down the device //p' | tail -n 1)" = "$2" ]
}

check "a driver that hears of a surprise removal is cut off first" powers_down_as 1 "is cut off"
check "any other powers down while its device works" powers_down_as 0 works

# is_cut_off_first WAY: when the driver gives its device up in that way.
is_cut_off_first()
{
	local before

	before=$(dmesg | grep -c "the device is cut off")
	insmod /kmdf_dma.ko "registry=GivingUp=$1"
	true <"$node"
	for _ in $(seq 100); do
		[ "$(dmesg | grep -c "the device is cut off")" != "$before" ] || sleep 0.1
	done
	for _ in $(seq 100); do
		[ ! -d /sys/module/kmdf_dma ] || rmmod kmdf_dma 2>/dev/null || sleep 0.1
	done
	[ "$(dmesg | grep -c "the device is cut off")" = $((before + 1)) ]
}

check "a driver that asks for a restart is cut off first" is_cut_off_first 1
check "so is one that reports its device as failed" is_cut_off_first 2

# The sample loses its device in the middle of a transaction.
insmod /ntmm_edu_kmdf.ko
driver=/sys/bus/pci/drivers/ntmm_edu_kmdf
node=$(echo /dev/ntmm/*)
check "the sample has one node" [ -c "$node" ]
dd if=/dev/zero of="$node" bs=128K count=1 2>/tmp/errors &
check "a write waits for the device" waits_in $WRITE
echo "$slot" >$driver/unbind
check "a transaction fails when its device is unbound" not wait $!
check "it fails with the driver's status" grep -q "writing.*No such device$" /tmp/errors
echo "$slot" >$driver/bind
check "the sample works after that" /edu_kmdf
check "all unload" rmmod ntmm_edu_kmdf ntmm_compat
check "none of that is reported" no_reports
[ ! -e $DEBUGFS/kmemleak ] || check "no slab objects leak" no_slab_leak
