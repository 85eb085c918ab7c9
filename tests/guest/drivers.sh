# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/lib.sh
# Windows source that uses every idiom, and a process that works with a driver.
. /lib.sh

CGROUP=/tmp/cgroup/quota

# load_quota_with LIMIT
load_quota_with()
{
	echo "$1" >$CGROUP/memory.max
	sh -c "echo 0 >$CGROUP/cgroup.procs && exec insmod /quota.ko"
}

# charged LEAST_MIB MOST_MIB
charged()
{
	local mib=$(($(cat $CGROUP/memory.current) >> 20))

	say "$mib MiB are charged"
	[ "$mib" -ge "$1" ] && [ "$mib" -le "$2" ]
}

# quota_check NAME COMMAND...
quota_check()
{
	if [ -d $CGROUP ]; then check "$@"; else say "SKIP $1 # this kernel has no memory cgroups"; fi
}

insmod /ntmm_compat.ko
check "idioms pass" insmod /idioms.ko
check "idioms unload" rmmod idioms
check "DriverUnload runs" logged 'Driver.idioms unloads'
check "idioms raise no report" no_reports

check "the first release's routines work" insmod /first.ko
check "they refuse what is no device" logged 'IoGetDmaAdapter: the device is no PDO'
check "and unload" rmmod first
check "through DriverUnload" logged 'first unloads'

check "failing DriverEntry fails the load" not insmod /refuser.ko
check "DriverEntry gets its key" logged 'refuser has the key .Registry.*Services.refuser$'
check "DriverUnload does not run then" not logged "refuser was unloaded"

mkdir -p ${CGROUP%/*}
mount -t cgroup2 none ${CGROUP%/*} 2>/dev/null &&
	echo +memory >${CGROUP%/*}/cgroup.subtree_control && mkdir $CGROUP
quota_check "quota pool is granted" load_quota_with max
# KASAN doubles the small blocks, to 25 in all.  Any kind that is wrongly charged gives 30.
quota_check "quota pool alone is charged" charged 20 27
quota_check "quota pool is freed" rmmod quota
quota_check "the charge ends with that" charged 0 3
quota_check "a cgroup's limit refuses quota pool" not load_quota_with 12M
quota_check "the refusal raises" logged "quota ran out with status c000009a"

insmod /process.ko
allow_faults
dmesg -c >/dev/null
check "process passes" /process
check "process causes its three reports" \
	[ "$(dmesg | grep 'called from' | grep -vc page_table_check)" = 3 ]
check "small pool's report names the remedy" logged "tag in mappable_pool"
check "mapping without a handler is reported" logged "0xc0000018 has no handler"
check "freeing mapped pages is reported" logged "still mapped or locked"
check "executable pool is granted" /process executable
check "all unload" rmmod process ntmm_compat
[ ! -e $DEBUGFS/kmemleak ] || check "no slab objects leak" no_slab_leak
