# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/lib.sh
# KMDF's interrupt objects, on the devices of interrupts.sh.  The driver logs its failed checks.
. /lib.sh

LINES='HardwareKey\Interrupt Management\MessageSignaledInterruptProperties\MSISupported=0'
ONE="prepare entry on0 post pre off0 exit release gone0"
THREE="prepare entry on0 on1 on2 post pre off2 off1 off0 exit release gone0 gone1 gone2."

write_to_all()
{
	local node count=0

	for node in /dev/ntmm/*; do
		echo >"$node" && count=$((count + 1))
	done
	[ $count = 5 ]
}

# Linux's count for each of the driver's IRQs on an MSI-X device, and the processors that took them.
taken()
{
	local irq

	for irq in $(find /sys/bus/pci/devices/0000:00:06.0/msi_irqs -type f | sed 's|.*/||' | sort -n); do
		awk -v "irq=$irq:" '$1 == irq && /kmdf_interrupts/ { printf "%s+%s ", $2, $3 }' \
			/proc/interrupts
	done
}

# round NAME SETTINGS
round()
{
	dmesg -c >/dev/null
	insmod /kmdf_interrupts.ko "registry=\"$2\""
	check "five devices take their interrupts: $1" write_to_all
	counts=$(taken 2>/dev/null)
	rmmod kmdf_interrupts
	check "no report: $1" no_reports
	check "Linux has no handler left: $1" not grep -q kmdf_interrupts /proc/interrupts
}

insmod /ntmm_compat.ko

round "messages with a policy" Steer=1
check "Linux has sent each message to its object's processor" [ "$counts" = "0+3 3+0 0+3 " ]
check "objects are enabled oldest first, and disabled newest first" logged "slot 6: $THREE"
check "spare objects get no callback" logged "slot 1: $ONE gone1 gone2."
round "objects made with the hardware, and one lock" Late=1,OneLock=1
check "they go with the hardware" logged "slot 6: $THREE"
round "passive messages" Passive=1,OneLock=1
round "shared lines" "$LINES"
check "only the first object has the line" logged "slot 6: $ONE gone1 gone2."
round "passive lines" "Passive=1,Late=1,$LINES"

dmesg -c >/dev/null
insmod /kmdf_interrupts.ko registry=Fail=2
check "a failed enable undoes the earlier ones" \
	logged "slot 6: prepare entry on0 on1 off0 exit release gone0 gone1 gone2."
check "and fails the start" logged "0000:00:06.0: IRP_MN_START_DEVICE failed with status 0xc000009e"
check "a refusal names the driver's call" logged "EvtInterruptIsr is NULL, called from [A-Z]"
check "all unload" rmmod kmdf_interrupts ntmm_compat
