# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Shared by every script: locations, messages and host packages.

set -euo pipefail

TOP=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
CACHE=${NTMM_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/ntmm_compat}
JOBS=${JOBS:-$(nproc)}
# Exit status of a step that cannot run here and has said why.
SKIPPED=77
# Debian's oldest that can compile Windows source, and its newest.
CLANGS=(clang-19 clang-22)
export TOP CACHE JOBS SKIPPED
export PATH=$PATH:/usr/sbin:/sbin

# A calling make must not hand its variables or job server to Kbuild.
unset MAKEFLAGS MAKELEVEL MFLAGS KDIR

say()
{
	echo "==> $*" >&2
}

die()
{
	echo "error: $*" >&2
	exit 1
}

# when_apt_is_free COMMAND...: apt's own time-out does not cover the lock on its lists.
when_apt_is_free()
{
	local output start=$SECONDS told=

	until output=$(LC_ALL=C "$@" 2>&1); do
		if [[ $output != *"Could not get lock"* ]] || ((SECONDS - start > 1800)); then
			die "$output"
		fi
		[[ $told ]] || say "waiting for another program to release apt's lock"
		told=1
		sleep 2
	done
}

# What a driver's build needs, beside the kernel's headers.
need_driver_tools()
{
	need_packages python3 binutils mingw-w64-common "${CLANGS[0]}"
}

# Install those of the named Debian packages that are missing.
need_packages()
{
	local package missing=() sudo=()

	command -v dpkg-query >/dev/null || die "this needs a Debian machine, with: $*"
	for package; do
		[[ $(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
			missing+=("$package")
	done
	((${#missing[@]})) || return 0

	say "installing ${missing[*]}"
	((EUID == 0)) || sudo=(sudo)
	when_apt_is_free "${sudo[@]}" apt-get -qq update
	when_apt_is_free "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
		apt-get -qq install --no-install-recommends "${missing[@]}"
}

# with_progress LOG COMMAND...: run quietly, with a sign of life every 30 seconds.
with_progress()
{
	local log=$1 start=$SECONDS ticker status=0

	shift
	(
		while sleep 30; do
			echo "    $((SECONDS - start)) s: $(tail -n 1 "$log" | cut -c 1-70)" >&9
		done
	) 9>&2 >/dev/null 2>&1 8>&- &
	ticker=$!
	"$@" >"$log" 2>&1 || status=$?
	pkill -P "$ticker" || true
	kill "$ticker" 2>/dev/null || true
	((status == 0)) || tail -n 40 "$log" >&2
	return "$status"
}

# check NAME COMMAND...: a test's verdict.  The command's output is shown if it fails.
check()
{
	local name=$1 output

	shift
	if output=$("$@" 2>&1); then
		echo "PASS $name"
	else
		tail -n 60 <<<"$output" >&2
		echo "FAIL $name"
	fi
}

# silent COMMAND...: succeed only if the command does, and prints nothing.
silent()
{
	local output status=0

	output=$("$@" 2>&1) || status=$?
	echo "$output"
	[[ $status == 0 && ! $output ]]
}

# program OUTPUT SOURCE FLAG...: build one for a guest.
program()
{
	need_packages gcc libc6-dev
	gcc -static -O -Wall -Werror -pthread "-I$TOP/include/user" -o "$1" "$TOP/$2" "${@:3}"
}

# windows_program OUTPUT SOURCE: as program, for one that needs Microsoft's dialect or libraries.
windows_program()
{
	need_packages gcc libc6-dev
	"$TOP/toolchain/ntmm-program-cc" -static -O -o "$1" "$TOP/$2"
}
