# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/lib.sh
# Modules that go while their code is still running.  A mistake shows as an oops or as a leak.
# From the command line: seed, unloads, and overdue=1 for the cases that take over 5 seconds.
. /lib.sh

# As in tests/drivers/unloading/codes.h.
TIMER=1 ENDLESS_DPCS=2 QUEUED_DPCS=4 LATE_IRP=8 LONG_WORK=16 LATE_DELETION=64

# come_and_go MODULE PARAMETER: with a log that has nothing older.
come_and_go()
{
	dmesg -c >/dev/null
	insmod "/$1.ko" "$2" && sleep 0.1 && rmmod "$1"
}

logged_once()
{
	[ "$(dmesg | grep -v 'PASS \|FAIL ' | grep -c "$1")" = 1 ]
}

only_timers_are_reported()
{
	! dmesg | grep 'called from\|leaked' | grep -v 'PASS \|FAIL ' | grep -v 'timer is still set'
}

all_are_gone()
{
	! grep -q '^busy \|^front \|^filter ' /proc/modules
}

insmod /ntmm_compat.ko && insmod /lower.ko || exit

check "a driver whose DPC sets its timer again unloads" come_and_go busy registry=Kinds=$TIMER
check "that timer is cancelled" logged "a timer is still set"
check "a Linux front whose DPC sets its timer again unloads" come_and_go front kinds=$TIMER
check "that timer is cancelled too" logged "a timer is still set"
check "a Linux front with queued DPCs unloads" come_and_go front kinds=$QUEUED_DPCS
check "its DPCs have run by then" logged "the last queued DPC has run"
check "a Linux front that ends by deleting a timer unloads" come_and_go front kinds=$LATE_DELETION
check "the deletion has ended by then" logged "the timer's deletion has ended"
check "a driver with an IRP in another driver unloads" come_and_go busy registry=Kinds=$LATE_IRP
check "its completion routine has run by then" logged "the late completion routine has run"
check "a filter fails to start with a request inside it" /rounds filter
check "that request comes back through it" logged "a request has come back through the filter"
check "neither driver is reported" no_reports

if [ "${overdue:-}" ]; then
	check "a module with an endless chain of DPCs unloads" come_and_go front kinds=$ENDLESS_DPCS
	check "the chain is reported once" logged_once "keep starting more"
	check "a driver with a long work item unloads" come_and_go busy registry=Kinds=$LONG_WORK
	check "the item has had its timers to the end" logged "the long work item has ended"
	check "the wait for it is logged once" logged_once "busy still has work items"
	check "and is no mistake" no_reports
fi

say "unloading ${unloads:=10} times with seed ${seed:=1}"
dmesg -c >/dev/null
check "modules go at random moments under load" /rounds "$seed" "$unloads"
check "only the timers that they left are reported" only_timers_are_reported
check "none of them stays" all_are_gone
check "the driver below them unloads" rmmod lower ntmm_compat
# In "make test" the next script of this boot has kmemleak look.
[ ! -e $DEBUGFS/kmemleak ] || [ ! "${overdue:-}" ] || check "unloading leaks nothing" no_slab_leak
