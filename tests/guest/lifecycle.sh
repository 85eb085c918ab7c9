# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/lib.sh
# Loading and unloading, and what the module shows of a driver that leaks.
# From the command line: rounds.
. /lib.sh

SHOWN=$DEBUGFS/ntmm_compat
TRACE=$DEBUGFS/tracing

all_write_back()
{
	insmod /audit.ko && rmmod audit
}

cycles()
{
	for _ in $(seq "$1"); do
		insmod /ntmm_compat.ko && insmod /ntmm_spinlock.ko && insmod /late_free.ko &&
			rmmod ntmm_spinlock late_free ntmm_compat || return
	done
}

idle_kib()
{
	awk '/idle/ { sum += $(NF - 1) } END { print sum }' $SHOWN/reserves
}

shows()
{
	grep -q -E "$2" "$1"
}

insmod /ntmm_compat.ko && insmod /late_free.ko
check "audit sees uncached pages" not insmod /audit.ko
rmmod late_free ntmm_compat
check "late free returns as write-back" all_write_back

before=$(missing_memory)
# Without the drivers' chatter.  Verdicts and warnings still reach the console.
dmesg -n 5
check "${rounds:?} cycles run" cycles "$rounds"
dmesg -n 7
check "the cycles leave no cache type" all_write_back
check "the cycles leak no pages" lost_less_than 4096 "$before"
[ ! -e $DEBUGFS/kmemleak ] || check "no slab objects leak" no_slab_leak

check "window_mb=0 is refused" not insmod /ntmm_compat.ko window_mb=0
check "unknown exec policy is refused" not insmod /ntmm_compat.ko exec=always
insmod /ntmm_compat.ko reserve_mb=0 exec=never
check "reserve_mb=0 keeps nothing" not shows $SHOWN/reserves "reserve [1-9]"
check "parameters read back" shows /sys/module/ntmm_compat/parameters/exec never
rmmod ntmm_compat

insmod /ntmm_compat.ko
insmod /ntmm_alloc.ko && rmmod ntmm_alloc
check "pages are cached" [ "$(idle_kib)" -gt 0 ]
echo 2 >/proc/sys/vm/drop_caches
check "pressure takes the cache back" [ "$(idle_kib)" = 0 ]

echo 1 >$TRACE/events/ntmm/enable
echo "module ntmm_compat +p" >$DEBUGFS/dynamic_debug/control
dmesg -c >/dev/null
insmod /leaky.ko
for event in "alloc: MmAllocatePagesForMdl .*bytes=4096 caller=DriverEntry" "free: ExFreePool .*=77" \
	"map: MmGetSystemAddress" "unmap: MmUnmapLockedPages .*bytes=4096" 'fail: .*"range busy"' \
	'fail: .*"no RAM in range"' 'fail: .*"wrong node"' 'fail: .*"reserve empty"'; do
	check "trace has $event" shows $TRACE/trace "ntmm_$event"
done
check "dynamic debug gives the reason" logged "range busy, for 1 bytes.*leaky"
check "empty reserve gives one hint" [ "$(dmesg | grep -c reserve_mb)" = 1 ]
check "reports are rate-limited" [ "$(dmesg | grep -c 'not allocated here')" -lt 100 ]

for line in "contiguous +10000 0x0*12c00000-0x0*12c02fff +0 write-combined .*DriverEntry.*leaky" \
	"pool +123 .*'Leak'" "pool +45 .*'%s.x1b.x0a'" "mdl-pages +4096" "^mapping +4096" \
	"locked +100" "reserved-mapping +4096 .*'Resv'"; do
	check "debugfs lists $line" shows $SHOWN/allocations "$line"
done
check "debugfs sums up" shows $SHOWN/summary "pool +1 +123 'Leak' DriverEntry"
check "debugfs counts failures" shows $SHOWN/failures "reserve empty +2$"
check "debugfs is for root" [ -z "$(find $SHOWN -maxdepth 1 -type f -perm +077)" ]

rmmod leaky
for line in "10000 bytes, contiguous" "123 bytes, pool.*'Leak' DriverEntry" "4096 bytes, mdl-pages" \
	"4096 bytes, mapping" "100 bytes, locked" "a handle.*event" \
	"a reference to a process"; do
	check "unload reports $line" logged "leaky leaked $line"
done
check "what was left stays listed" shows $SHOWN/allocations "'Leak' DriverEntry.*leaky"
check "module unloads after that" rmmod ntmm_compat
check "and loads again" insmod /ntmm_compat.ko

# This tracer replaces the return addresses by which the module knows its callers.
if grep -qs function_graph $TRACE/available_tracers; then
	echo ':mod:ntmm_compat' >$TRACE/set_ftrace_filter
	echo function_graph >$TRACE/current_tracer
	dmesg -c >/dev/null
	insmod /leaky.ko
	echo nop >$TRACE/current_tracer
	rmmod leaky
	for line in "4096 bytes, mdl-pages" "123 bytes, pool" "a handle"; do
		check "a traced driver still owns $line" logged "leaky leaked $line"
	done
fi
