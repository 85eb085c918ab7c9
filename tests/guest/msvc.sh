# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/lib.sh
# Source that needs Microsoft's meaning.  The drivers give their own verdicts too.
. /lib.sh

TRACE=$DEBUGFS/tracing

insmod /ntmm_compat.ko
check "msvc passes" insmod /msvc.ko
for line in "prefixed 1 2 3 4 5 6 seven" "] 1 2 3 4 5 6 seven" "wpp bare" "wpp default 3" \
	"wpp old 4" "wpp wrapped 5" "wpp recorded 6" "wpp Checked: gives 0xC000022D"; do
	check "the log has $line" logged "$line\$"
done
check "a trace message has its level" \
	sh -c "dmesg -r | grep -q '^<3>.* wpp TraceCallsAreMade 1 wide\$'"
check "a trace message that is not due is not made" not logged "gives 0x00000000"
rmmod msvc
check "generated source passes" insmod /generated.ko
rmmod generated

name="exceptions work under the function_graph tracer"
if grep -qs function_graph $TRACE/available_tracers; then
	echo ':mod:ntmm_compat' >$TRACE/set_ftrace_filter
	echo ':mod:msvc' >>$TRACE/set_ftrace_filter
	echo function_graph >$TRACE/current_tracer
	dmesg -n 5
	check "$name" insmod /msvc.ko
	dmesg -n 7
	check "the tracer saw them" grep -q ExRaiseStatus $TRACE/trace
	echo nop >$TRACE/current_tracer
	rmmod msvc
else
	say "SKIP $name # this kernel has no such tracer"
fi
check "msvc raises no report" no_reports
check "an outer handler takes over from a bad filter" insmod /filters.ko
check "a filter that always raises is reported" logged "RaiseForever.* raises whenever it is asked"
check "so is one that moves Rip" logged "cannot continue with another Rip"
rmmod filters
check "the module unloads" rmmod ntmm_compat
