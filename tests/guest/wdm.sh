# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/lib.sh
# A whole software driver, and what passes between it and a process.
. /lib.sh

# quietly COMMAND...: it succeeds with no report.
quietly()
{
	dmesg -c >/dev/null
	"$@" && no_reports
}

insmod /ntmm_compat.ko
check "a driver that fails to start" not insmod /wdm.ko
check "leaves no node" test ! -e /dev/ntmm
check "a bad value is refused" not insmod /wdm.ko registry=Setting=dword:many
check "and named" logged 'registry: "Setting=dword:many" is not'
check "the driver starts" insmod /wdm.ko registry=Other=text,Setting=42
check "a node is root's alone" test "$(stat -c '%a %u' /dev/ntmm/Wdm)" = "600 0"
check "a name stays in the folder" test -c '/dev/ntmm/%2E.%2F..%2Fetc%2Fn%C3%A4me%20%09'

for name in $(/caller); do
	[ "$name" = misbehave ] || check "$(echo "$name" | tr _ ' ')" quietly /caller "$name"
done

say "fuzzing with seed ${seed:=1}"
check "random requests do no harm" quietly /fuzz "$seed" "${requests:-3000}"

exec 7</dev/ntmm/Wdm
check "a driver with an open file stays" not rmmod wdm
exec 7<&-
check "and unloads once that is closed" quietly rmmod wdm
check "its nodes go with it" test ! -e /dev/ntmm -a ! -e /dev/ntmm-events

insmod /wdm.ko registry=Setting=42
check "a process outlives a driver's mistakes" /caller misbehave
check "a driver that leaves a thread and a timer unloads" rmmod wdm
for report in "Information is beyond" "completed already" "neither completed nor pended" \
	"a thread still runs" "a timer is still set"; do
	check "\"$report\" is reported" logged "$report"
done
check "no thread is left" not grep -qs '^ntmm/' /proc/[0-9]*/comm
check "the module unloads" rmmod ntmm_compat
scan_for_leaks_later
