# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/lib.sh
# The KUnit suites.  From the command line: seed, operations, rounds, and what else goes on in the
# machine: page_cache, swap, crowded, plugging, cpu_plugging.
. /lib.sh

# The last node, whose only memory is a DIMM.
PLUGGED=/sys/devices/system/node/node2

# set_block head|tail STATE: for the lower or the upper of its two memory blocks.
set_block()
{
	timeout 10 sh -c "echo $2 >$(printf '%s\n' $PLUGGED/memory[0-9]* | "$1" -n 1)/state"
}

# The node's own kernel threads would pin it, if its first memory could hold them.
plug()
{
	set_block tail online_movable
	set_block head online_kernel
}

unplug()
{
	set_block head offline && set_block tail offline
}

reserve_arrives()
{
	for _ in $(seq 100); do
		[ "$(awk '/MemUsed/ { print $4 }' $PLUGGED/meminfo)" -lt 12288 ] || return 0
		sleep 0.2
	done
	false
}

keep_plugging()
{
	while [ ! -e /tmp/stop ]; do
		plug
		sleep 0.3
		! unplug || echo >>/tmp/unplugged
		sleep 0.1
	done 2>/dev/null
}

# The tests count on the first two.
keep_plugging_cpus()
{
	while [ ! -e /tmp/stop ]; do
		for step in 2:0 3:0 2:1 3:1; do
			echo "${step#*:}" >"/sys/devices/system/cpu/cpu${step%:*}/online" &&
				echo >>/tmp/unplugged
			sleep 0.2
		done
	done
}

# Keep memory full of what only swap can take.
fill_swap()
{
	# With less, kswapd can run short of memory for its own tables, and says so.
	echo 24576 >/proc/sys/vm/min_free_kbytes
	mkswap /dev/vda >/dev/null && swapon /dev/vda || exit
	mkdir /anonymous && mount -t tmpfs -o size=1G tmpfs /anonymous
	dd if=/dev/zero of=/anonymous/filler bs=1M count=800 2>/dev/null
	(while cat /anonymous/filler >/dev/null; do :; done) &
}

before=$(missing_memory)
[ -z "${page_cache:-}" ] || fill_page_cache
[ -z "${swap:-}" ] || fill_swap

check "module loads" insmod /ntmm_compat.ko
if [ "${plugging:-}" ]; then
	plug
	check "a new node gets a reserve" reserve_arrives
	check "memory goes offline with a reserve in it" unplug
	keep_plugging &
fi
if [ "${cpu_plugging:-}" ]; then keep_plugging_cpus & fi
allow_faults
# KUnit gives a case five minutes, so a long soak comes in rounds.
for _ in $(seq "${rounds:-1}"); do
	insmod /ntmm_kunit.ko ${seed:+"seed=$seed"} ${operations:+"operations=$operations"} \
		${page_cache:+page_cache=1} ${crowded:+crowded=1} ${plugging:+plugging=1}
	check "suites unload" rmmod ntmm_kunit
done
if [ "${plugging:-}${cpu_plugging:-}" ]; then
	touch /tmp/stop
	wait
	say "$(wc -l </tmp/unplugged) times offline"
	check "memory or CPUs came and went meanwhile" test -e /tmp/unplugged
fi
check "module unloads" rmmod ntmm_compat

if [ "${page_cache:-}${swap:-}" ]; then
	kill $!
	killall cat
fi
[ -z "${swap:-}" ] || { rm /anonymous/filler && sleep 1 && swapoff /dev/vda; }
# Split large pages stay for good, as do stack traces that the kernel does not count.
check "no pages leak" lost_less_than 8192 "$before"
[ ! -e $DEBUGFS/kmemleak ] || check "no slab objects leak" no_slab_leak
