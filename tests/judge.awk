# SPDX-License-Identifier: GPL-2.0
# Turn a guest's console into "PASS name", "FAIL name" and "SKIP name # why".

function kunit(line, name,	why) {
	if (line ~ /# SKIP/) {
		why = line
		sub(/.*# SKIP */, "", why)
		sub(/ *# SKIP.*/, "", name)
		print "SKIP " name " # " why
	} else {
		print (line ~ /^ *not ok/ ? "FAIL " : "PASS ") name
	}
}

/^guest: finished/ { finished = 1 }

# The kernel may start its line in the middle of a program's.
match($0, /\[ *[0-9]+\.[0-9]+\] /) { $0 = substr($0, RSTART + RLENGTH) }
{ name = $0; sub(/^ *(not )?ok [0-9]+ /, "", name) }

/^(PASS|FAIL|SKIP) / { print; next }
/^    # Subtest: / { suite = $3; suites++ }
/^        # Subtest: / { table = $3 }
/^        (not )?ok [0-9]/ { kunit($0, suite "." table ": " name) }
/^    (not )?ok [0-9]/ { if (table == "" || /not ok/) kunit($0, suite "." name); table = "" }

# A test can name one function of Linux's that it knows to warn.
/^expecting warnings from / { excused = " " $4 "+0x" }
excused && /^WARNING:/ && index($0, excused) { next }

/WARNING:|BUG:|Oops|UBSAN:|KASAN:|Kernel panic|Out of memory|invoked oom-killer|allocation failure/ ||
/self-detected stall|detected stalls|blocked for more than|x86\/PAT: .*(conflict|invalid| req )/ ||
/are lost/ || (/ leaked [0-9]/ && !/leaky leaked/) {
	if (!trouble)
		trouble = $0
}

END {
	print (trouble ? "FAIL the kernel's log is clean # " trouble : "PASS the kernel's log is clean")
	if (!finished)
		print "FAIL the guest finishes"
	if (need_suites && !suites)
		print "FAIL KUnit runs a suite"
}
