# SPDX-License-Identifier: GPL-2.0
# For scripts/routines: work out what each routine's pointers are, from the words of
# include/ntmm/pointers.h.  It takes one declaration a line.  mode=lists prints the C macros that
# describe the gates, and mode=unsaid prints the pointers that lack a word.

function set_of(words, set, all, i) {
	for (i = split(words, all, " "); i; i--)
		set[all[i]] = 1
}

BEGIN {
	# These point to objects, or to structures that hold the kernel's own links.  They count as
	# NTMM_RESIDENT without saying so, as does a pointer to a function.
	set_of("PCALLBACK_OBJECT PDEVICE_OBJECT PDMA_ADAPTER PDRIVER_OBJECT PEPROCESS PERESOURCE " \
	       "PETHREAD PEX_PUSH_LOCK PEX_RUNDOWN_REF PEX_SPIN_LOCK PEX_TIMER PFAST_MUTEX " \
	       "PFILE_OBJECT PIO_CSQ PIO_CSQ_IRP_CONTEXT PIO_REMOVE_LOCK PIO_WORKITEM PIRP " \
	       "PKAPC_STATE PKDEVICE_QUEUE PKDEVICE_QUEUE_ENTRY PKDPC PKEVENT PKINTERRUPT " \
	       "PKLOCK_QUEUE_HANDLE PKMUTEX PKSEMAPHORE PKSPIN_LOCK PKTHREAD PKTIMER PKWAIT_BLOCK " \
	       "PLIST_ENTRY PLOOKASIDE_LIST_EX PMDL PNPAGED_LOOKASIDE_LIST POBJECT_TYPE " \
	       "PPAGED_LOOKASIDE_LIST PRTL_AVL_TABLE PRTL_GENERIC_TABLE PRTL_SPLAY_LINKS " \
	       "PSINGLE_LIST_ENTRY PSLIST_ENTRY PSLIST_HEADER PWORK_QUEUE_ITEM", resident)
}

function trim(text) {
	gsub(/[ \t]+/, " ", text)
	gsub(/^ | $/, "", text)
	return text
}

function last_word(text) {
	sub(/[ )]*(\[.*)?$/, "", text)
	match(text, /[A-Za-z0-9_]+$/)
	return substr(text, RSTART)
}

# Split at the commas that are outside parentheses.
function split_list(text, parts, count, depth, i, c) {
	parts[count = 1] = ""
	for (i = 1; i <= length(text); i++) {
		c = substr(text, i, 1)
		depth += (c == "(") - (c == ")")
		if (c == "," && !depth)
			parts[++count] = ""
		else
			parts[count] = parts[count] c
	}
	return count
}

function first_word(type) {
	gsub(/(typedef|const|volatile) /, "", type)
	sub(/[ *(].*/, "", type)
	return type
}

function note_typedef(text, parts, base, name, i) {
	base = first_word(text)
	if (text ~ /\)$/) {
		sub(/\([^()]*\)$/, "", text)
		name = last_word(text)
		if (index(text, "("))
			is_pointer[name] = resident[name] = 1
		else
			is_function[name] = 1
		return
	}
	for (i = split_list(text, parts); i; i--) {
		name = last_word(parts[i])
		if (name != "HANDLE" && (index(parts[i], "*") || (base in is_pointer)))
			is_pointer[name] = 1
		if ((base in is_function) || ((base in resident) && !index(parts[i], "*")))
			resident[name] = 1
	}
}

# Take the first word that matches out of "rest".  It is left in "word", and its arguments in
# "argument".
function take(pattern, text) {
	if (!match(rest, pattern "(\\([^)]*\\))? "))
		return 0
	text = substr(rest, RSTART, RLENGTH - 1)
	rest = substr(rest, 1, RSTART - 1) substr(rest, RSTART + RLENGTH)
	split(text, argument, /[(),] */)
	word = argument[1]
	return 1
}

function unsaid(i, why) {
	if (mode == "unsaid")
		print routine ": " names[i] " " why "; see include/ntmm/pointers.h"
	shape = "RESIDENT"
}

# Make the pointer depend on the parameter @name: on its @flag, or on all its bits.
function depend_on(i, name, flag) {
	if (!(name in position))
		return unsaid(i, "depends on " name ", which is no parameter")
	other = position[name] - 1
	mask = flag != "" ? flag : "NTMM_BITS_OF(" types[other + 1] ")"
}

function describe_copy(i, type, how, count) {
	optional = how ~ /_opt_/
	written = how !~ /^_In_/
	unit = how ~ /_bytes_/ || type == "PVOID" ? 1 : "sizeof(*(" type ")0)"
	shape = "VALUE"
	if (how ~ /_z_$/)
		shape = "TEXT"
	else if (count != "")
		shape = "ARRAY"
	else if (type ~ /^(PC?(UNICODE_|ANSI_)?STRING|const STRING \*)$/)
		shape = how ~ /^_Out_/ || take("NTMM_SHALLOW") ? "BARE_STRING" : "STRING"
	else if (type == "PRTL_BITMAP" && how !~ /^_Out_/)
		shape = "BITMAP"
	else if (type == "POBJECT_ATTRIBUTES")
		shape = "ATTRIBUTES"
	else if (type == "PVOID")
		unsaid(i, "has no size")
	if (count != "")
		depend_on(i, count)
	if (take("NTMM_HANDLE_IF"))
		depend_on(i, argument[2], argument[3])
	if (take("NTMM_ALLOCATED_IF")) {
		depend_on(i, argument[2])
		undo = "RtlFreeUnicodeString"
	}
	if (take("NTMM_UNDO"))
		undo = argument[2]
	else if (type == "PHANDLE" && written)
		undo = "ZwClose"
}

# Set "shape" and the other properties of parameter @i.  A shape of "" is not a pointer.
function describe(i, type) {
	type = types[i]
	rest = parameters[i]
	shape = undo = ""
	optional = 1
	written = unit = other = mask = 0
	if (take("NTMM_(RESIDENT|OPAQUE|GUARDED)"))
		shape = substr(word, 6)
	else if (take("_(In|Inout|Out)_[a-z_]*"))
		describe_copy(i, type, word, argument[2])
	else if ((type in resident) || (first_word(type) in is_function))
		shape = "RESIDENT"
	else if (type == "PVOID" && names[i] ~ /(Context|^Argument[0-9]|^Tag)$/)
		shape = "OPAQUE"
	else if (index(type, "*") || (first_word(type) in is_pointer))
		unsaid(i, "does not say what it points to")
	if (variadic && shape != "" && shape !~ /^(RESIDENT|OPAQUE|GUARDED)$/)
		unsaid(i, "cannot be copied, as the routine is variadic")
}

function parse_parameters(text, count, i) {
	split("", position)
	count = split_list(text, parameters)
	variadic = parameters[count] ~ /\.\.\./
	count -= variadic
	for (i = 1; i <= count; i++) {
		rest = parameters[i] = trim(parameters[i])
		while (take("(NTMM_[A-Z_]+|_(In|Inout|Out)_[a-z_]*)"))
			;
		names[i] = last_word(rest)
		position[names[i]] = i
		types[i] = rest
		sub(/ ?[A-Za-z0-9_]+(\[.*)?$/, index(rest, "[") ? " *" : "", types[i])
	}
	return count
}

function result_kind(type) {
	if (type == "NTSTATUS")
		return routine ~ /^Zw/ ? "SERVICE" : "STATUS"
	return type == "BOOLEAN" || type == "LONG" ? type : "OTHER"
}

function relay(name) {
	if (!(name in is_relayed))
		relayed[++relay_count] = name
	is_relayed[name] = 1
	return "ntmm_relay_to_" name
}

function note_routine(text, head, count, lines, copies, follows, opaque, i) {
	head = substr(text, 1, index(text, "(") - 1)
	routine = last_word(head)
	if ((routine in seen) || routine ~ /^ntmm_try_/)
		return
	seen[routine] = 1
	count = parse_parameters(substr(text, length(head) + 2, length(text) - length(head) - 2))
	for (i = 1; i <= count; i++) {
		describe(i)
		opaque += shape == "OPAQUE"
		follows += shape == "GUARDED"
		if (shape ~ /^(OPAQUE|GUARDED)?$/)
			continue
		copies += shape != "RESIDENT"
		lines = lines sprintf("\t\tpointer(%d, %s, %s, %d, %d, %s, %d, %s, %s) \\\n", i - 1,
				      names[i], shape, optional, written, unit, other, mask,
				      undo == "" ? "0" : relay(undo))
	}
	if (copies || follows)
		followers = followers "\teach(" routine ") \\\n"
	else if (opaque && lines == "")
		only_opaque = only_opaque "\teach(" routine ") \\\n"
	if (lines == "")
		return
	has_gate[routine] = 1
	renames = renames "#pragma redefine_extname " routine " __" routine "\n"
	gates = gates sprintf("\tgate(%d, %s, %s, %d, %s) \\\n%s\tend(%d, %s) \\\n", gate_count,
			      routine, result_kind(first_word(head)), count,
			      copies ? relay(routine) : "0", lines, gate_count, routine)
	gate_count++
}

{ $0 = trim($0) }
/^typedef/ { note_typedef($0) }
!/^(typedef|static|_Static_assert)/ && /\)$/ { note_routine($0) }

END {
	if (mode != "lists")
		exit
	print "#define NTMM_GATES(gate, pointer, end) \\\n" gates
	print "#define NTMM_RELAYED(each) \\"
	for (i = 1; i <= relay_count; i++)
		print "\teach(" relayed[i] ", " (relayed[i] in has_gate ? "__" : "") relayed[i] ") \\"
	print "\n#define NTMM_FOLLOWERS(each) \\\n" followers
	print "#define NTMM_ONLY_OPAQUE(each) \\\n" only_opaque
	print "#ifdef NTMM_BEHIND_GATES\n" renames "#endif"
}
