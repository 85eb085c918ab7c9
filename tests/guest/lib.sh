# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# For the scripts that run in a guest.  Results go through the kernel's log, to stay in order.

DEBUGFS=/sys/kernel/debug
export DEBUGFS
dmesg -n 7

say()
{
	echo "<4>$*" >/dev/kmsg
}

# check NAME COMMAND...
check()
{
	local name="$1"

	shift
	if "$@"; then say "PASS $name"; else say "FAIL $name"; fi
}

not()
{
	! "$@"
}

logged()
{
	dmesg | grep -v 'PASS \|FAIL ' | grep -q -e "$1"
}

no_reports()
{
	! dmesg | grep 'called from' | grep -qv ']; '
}

# KiB that Linux cannot account for, which is where leaked pages end up.
missing_memory()
{
	# KASAN keeps each new stack trace for good, in pools of 16 KiB.
	cat /proc/meminfo /proc/zoneinfo $DEBUGFS/stackdepot/stats 2>/dev/null |
	awk '/^MemTotal:/ { sum += $2 } $1 == "count:" { sum -= 4 * $2 } /^pools:/ { sum -= 16 * $2 }
	     /^(MemFree|Buffers|Cached|AnonPages|Slab|KernelStack|PageTables):/ { sum -= $2 }
	     END { print sum }'
}

# lost_less_than KIB SINCE
lost_less_than()
{
	local lost=$(($(missing_memory) - $2))

	say "$lost KiB more are unaccounted for"
	[ "$lost" -lt "$1" ]
}

no_slab_leak()
{
	echo scan >$DEBUGFS/kmemleak
	echo scan >$DEBUGFS/kmemleak
	! grep . $DEBUGFS/kmemleak
}

# Let a task's fail-nth reach every allocation, in silence.
allow_faults()
{
	[ -d $DEBUGFS/failslab ] || return 0
	echo 0 | tee $DEBUGFS/fail*/ignore-gfp-* $DEBUGFS/fail*/verbose \
		$DEBUGFS/fail_page_alloc/min-order $DEBUGFS/ntmm_compat/fail_retype/verbose >/dev/null
}

# Keep memory full of clean page cache, by reading a sparse file.
fill_page_cache()
{
	mkdir -p /mnt
	mke2fs /dev/ram0 >/dev/null && mount -t ext2 /dev/ram0 /mnt || exit
	truncate -s 1G /mnt/sparse
	(while cat /mnt/sparse >/dev/null; do :; done) &
	sleep 1
}

# A scan takes a minute, so the scripts that share a boot share one, after the last of them.
scan_for_leaks_later()
{
	[ ! -e $DEBUGFS/kmemleak ] || touch /scan_for_leaks
}

scan_for_leaks()
{
	[ ! -e /scan_for_leaks ] || check "nothing is leaked" no_slab_leak
}

# run_script NAME: with a log that has nothing of the scripts before it.
run_script()
{
	dmesg -c >/dev/null
	say "running $1"
	sh "/$1.sh"
}

# As one archive.  The files of debugfs claim to be empty, so tar needs copies.
print_counters()
{
	dmesg -n 1
	cp -a $DEBUGFS/gcov /counters
	(cd /counters && find . -name '*.gcda' -exec tar -cz {} +) | base64 | sed 's/^/gcda /'
	stty -F /dev/console sane
	dmesg -n 7
}

# Print the module's coverage counters if it has any: during the shutdown, if that is being tested.
dump_coverage()
{
	[ "${coverage:-}" ] && [ -d $DEBUGFS/gcov ] || return 0
	if [ -d /sys/module/services ]; then insmod /last_words.ko; else print_counters; fi
}

# came_back COUNT: through that many of edu_front's routes, since the log was cleared.
came_back()
{
	[ "$(dmesg | grep -c 'edu: 8192 of 8192 bytes')" = "$1" ]
}
