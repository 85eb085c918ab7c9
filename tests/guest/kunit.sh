# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash source=tests/guest/lib.sh
# The KUnit suites.  From the command line: seed, operations, rounds, page_cache.
. /lib.sh

before=$(missing_memory)
[ -z "${page_cache:-}" ] || fill_page_cache

check "module loads" insmod /ntmm_compat.ko
allow_faults
# KUnit gives a case five minutes, so a long soak comes in rounds.
for _ in $(seq "${rounds:-1}"); do
	insmod /ntmm_kunit.ko ${seed:+"seed=$seed"} ${operations:+"operations=$operations"}
	check "suites unload" rmmod ntmm_kunit
done
check "module unloads" rmmod ntmm_compat

if [ "${page_cache:-}" ]; then
	kill $!
	killall cat
fi
# Split large pages and recorded stack traces stay for good.
check "no pages leak" lost_less_than 8192 "$before"
[ ! -e $DEBUGFS/kmemleak ] || check "no slab objects leak" no_slab_leak
dump_coverage
