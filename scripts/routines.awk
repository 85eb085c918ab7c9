# SPDX-License-Identifier: GPL-2.0
# For scripts/routines: list what a preprocessed header declares, as lines of "KIND NAME".
# With whole=1, print each declaration on a line instead.

function last_word(text) {
	sub(/[ \t]*(\[.*)?$/, "", text)
	match(text, /[A-Za-z0-9_]+$/)
	return substr(text, RSTART)
}

# Takes one declaration, without whatever it has between braces.
function declare(text, parts, i, name) {
	gsub(/__attribute(__)? *\(\([^;]*\)\) /, "", text)
	if (whole) {
		print text
		return
	}
	if (text ~ /^[ \t]*(typedef|_Static_assert)/)
		return
	if (index(text, "(")) {
		name = last_word(substr(text, 1, index(text, "(") - 1))
		callable[name] = 1
		print text ~ /^[ \t]*static/ ? "inline" : "routine", name
	} else if (text ~ /^[ \t]*extern/) {
		for (i = split(text, parts, ","); i; i--)
			print index(parts[i], "*") ? "pointer" : "variable", last_word(parts[i])
	}
}

$1 == "#define" && NF == 3 && !index($2, "(") { meaning[$2] = $3 }
/^#/ { next }

{
	line = $0 " "
	while (match(line, /[{};]/)) {
		mark = substr(line, RSTART, 1)
		if (!depth)
			pending = pending substr(line, 1, RSTART - 1)
		line = substr(line, RSTART + 1)
		depth += (mark == "{") - (mark == "}")
		if (!depth && (mark == ";" || pending ~ /^[ \t]*static/)) {
			declare(pending)
			pending = ""
		}
	}
	if (!depth)
		pending = pending line
}

END {
	for (name in meaning) {
		target = meaning[name]
		for (steps = 0; (target in meaning) && steps < 8; steps++)
			target = meaning[target]
		if (target in callable)
			print "alias", name
	}
}
