# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/lib.sh
# A process's addresses as the arguments of every routine, and larger stacks.
. /lib.sh

# quietly COMMAND...: it succeeds with no report.
quietly()
{
	dmesg -c >/dev/null
	"$@" && no_reports
}

# Hundreds of reports would be slow on the console.
each_is_reported()
{
	local checks

	dmesg -c >/dev/null
	dmesg -n 3
	checks=$(/pointers resident)
	dmesg -n 7
	[ "$(dmesg | grep -c "has to be the kernel's .*\[pointers\]")" = "$checks" ]
}

insmod /ntmm_compat.ko ratelimit=0 user_limit_mb=0
check "the driver starts" quietly insmod /pointers.ko
check "each routine that follows a pointer has a case" /pointers uncovered
check "a process gets what the kernel gets" /pointers cases
check "with no report but those that two cases ask for" \
	test "$(dmesg | grep 'called from' | grep -cv 'ASSERT\|MmAddPhysicalMemory')" = 0
check "the log has the process's text" test "$(dmesg | grep -c 'printed: abc Wide')" = 8
check "and so does one that the driver has attached to" /pointers attached
check "each bad address raises, or is a service's status" quietly /pointers addresses
check "so does a bad buffer" quietly /pointers buffers
check "but DbgPrint only says so" logged "a bad argument: (bad address)"
check "a buffer over its user's limit is not called bad" quietly /pointers limit
check "a call that fails half-way leaves nothing" quietly /pointers cleaning
say "racing with seed ${seed:=1}"
check "a process that meddles does no harm" quietly /pointers race "$seed"
check "a process's address for resident memory is reported" each_is_reported
check "an opaque pointer is not followed" /pointers opaque
check "a driver outlives its mistakes" /pointers misuse
check "a report names the driver's call" logged "RtlSetBits: .* called from Misuse.*\[pointers\]"
check "as does one of an exception" logged "RtlEqualUnicodeString: .* no handler.* from Misuse"
check "the driver unloads with nothing left" quietly rmmod pointers
check "and nothing is in its name" not logged "ntmm_compat:"
check "the module unloads" rmmod ntmm_compat
scan_for_leaks_later
