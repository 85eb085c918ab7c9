# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/lib.sh disable=SC2034
# For the tests of tests/drivers/pnp.  Two edu devices are at $EDU and, behind a port, $PLUGGED.
. /lib.sh

PCI=/sys/bus/pci/devices
DRIVER=/sys/bus/pci/drivers/pnp
ROOT_DRIVER=/sys/bus/ntmm_root/drivers/ntmm_root
CLASS=/sys/class/ntmm_device
LISTING=$DEBUGFS/ntmm_compat/devices
ARRIVAL="ADD FILTER START CAPABILITIES STATE RELATIONS"

# with_id DEVICE_ID: the functions that have it.
with_id()
{
	grep -lx "$1" $PCI/*/device | cut -d / -f 6
}

EDU=$(with_id 0x11e8 | head -n 1)
PLUGGED=$(with_id 0x11e8 | tail -n 1)

# Start a new log.  The old ones are kept for no_unexpected_reports.
fresh()
{
	dmesg -c >>/tmp/log
}

no_unexpected_reports()
{
	fresh
	! grep 'called from\|bug check' /tmp/log
}

same()
{
	[ "$1" = "$2" ] || ! say "expected \"$2\", got \"$1\""
}

# said DEVICE WORD: the rest of the driver's lines about DEVICE that start with WORD, as one line.
said()
{
	dmesg | sed -n "s/.* \($1\|filter\|watcher\|user\): $2 //p" | tr '\n' ' ' | sed 's/ $//'
}

# soon COMMAND...: for what a worker does.
soon()
{
	for _ in $(seq 30); do
		! "$@" >/dev/null 2>&1 || return 0
		usleep 100000
	done
	"$@"
}

has_had()
{
	[ "$(said "$1" irp)" = "$2" ]
}

# gets DEVICE IRPS: since the last such call.
gets()
{
	soon has_had "$@" || same "$(said "$1" irp)" "$2"
	set -- $?
	fresh
	return "$1"
}

bind()
{
	echo "$1" 2>/dev/null >$DRIVER/bind
}

unbind()
{
	echo "$1" >$DRIVER/unbind
}

# config DEVICE OFFSET: one byte, as Linux reads it.
config()
{
	od -An -tu1 -j "$2" -N 1 "$PCI/$1/config" | tr -d ' '
}

# Linux sees no DMA, no vector and no reserved BAR, and there is no node.
is_idle()
{
	[ $(($(config "$1" 4) & 4)) = 0 ] && [ ! -e "$PCI/$1/msi_irqs" ] &&
		! grep -A 1 ": $1" /proc/iomem | grep -q ': pnp$' &&
		! ls -d "$CLASS/$1"/ntmm!* 2>/dev/null
}

works()
{
	/user "$1" interrupt && /user "$1" dma
}

all_unload()
{
	check "no reports" no_unexpected_reports
	check "the module unloads" rmmod ntmm_compat
	[ ! -e $DEBUGFS/kmemleak ] || check "no slab objects leak" no_slab_leak
}
