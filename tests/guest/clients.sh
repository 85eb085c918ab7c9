# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/lib.sh
# A correct driver, and clients that are signalled, stopped and killed, and that fork and exec.
. /lib.sh

# The last request of a client that has ended may keep the driver for a moment.
unloads()
{
	for _ in $(seq 600); do
		! rmmod "$1" 2>/dev/null || return 0
		sleep 0.1
	done
	return 1
}

# blames_the_leaker FIRST SECOND: the modules load in this order.
blames_the_leaker()
{
	dmesg -c >/dev/null
	insmod "/$1.ko" && insmod "/$2.ko" && rmmod process_tidy process_leaky &&
		logged "process_leaky leaked" && not logged "process_tidy leaked"
}

insmod /ntmm_compat.ko
check "the clients' driver starts" insmod /clients.ko
check "the cases of processes run" /clients processes.c

# One of those causes a report, and nothing from here on may.
dmesg -c >/dev/null
/clients linger &
lingering=$!
check "the cases of requests run" /clients signals.c overlapped.c cancelling.c results.c quota.c \
	waits.c
check "a storm of clients harms nobody" /clients storm "${seed:-1}" 200 "${storm_seconds:-0}"
check "a request may outlive its handle for long" wait $lingering
check "the clients' driver unloads" unloads clients
check "DriverUnload runs in the System process" logged "unloading in the System process"
check "the clients cause no report" no_reports
check "the clients' driver is blamed for no leak" not logged leaked

check "of two drivers that hold a process, the later is blamed for its leak" \
	blames_the_leaker process_tidy process_leaky
check "of two drivers that hold a process, the earlier is blamed for its leak" \
	blames_the_leaker process_leaky process_tidy
check "the module unloads after its clients" rmmod ntmm_compat
# A scan is slow, and in the short form that of "services" follows in the same boot.
[ ! "${storm_seconds:-}" ] || check "the clients leak nothing" no_slab_leak
