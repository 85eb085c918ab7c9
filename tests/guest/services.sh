# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/lib.sh
# Files, keys and the other services of a software driver.  The driver gives its own verdicts too.
. /lib.sh

load()
{
	insmod /services.ko registry=Long=dword:00000040,Short=dword:40
}

# run_tests PROGRAM: each test that it lists.  One that cannot run here says why, and exits with 77.
run_tests()
{
	local name title output

	check "$1 lists its tests" test "$("/$1" | wc -l)" -gt 5
	for name in $("/$1"); do
		title=$(echo "$name" | tr _ ' ')
		output=$("/$1" "$name")
		case $? in
		0)	say "PASS $title" ;;
		77)	say "SKIP $title # $output" && continue ;;
		*)	say "FAIL $title # status $?" ;;
		esac
		[ ! "$output" ] || say "$output"
	done
}

mkdir -p /tmp /run /var/lib/ntmm_compat
printf 'from Linux' >/tmp/given
insmod /ntmm_compat.ko
check "the driver starts" load
check "Linux reads what it wrote" test "$(cat /var/lib/ntmm_compat/made)" = "from Windows"
check "its error is in the log" logged '[cC]0041234'
ram_kib=$(awk '/^MemTotal:/ { print $2 }' /proc/meminfo)
check "a user may hold a quarter of RAM" \
	test "$(cat /sys/module/ntmm_compat/parameters/user_limit_mb)" = $((ram_kib / 4096))
run_tests client
run_tests mappings
check "a refusal names the parameter to raise" logged "limit.*user_limit_mb"
check "the driver unloads" rmmod services
check "no service raises a report" no_reports
check "the module unloads" rmmod ntmm_compat
scan_for_leaks_later

insmod /ntmm_compat.ko
load && rmmod services
check "the driver starts again, for the shutdown" load
