# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# For the tests that build a driver as a user does, in a scratch directory.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"

kdir=$("$TOP/scripts/get-kernel" stock-6.12)/build
"$TOP/scripts/build" stock-6.12
shim=$TOP/build/stock-6.12
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
driver=$scratch/driver
mkdir "$driver"
cd "$driver" || exit

build()
{
	local output status=0

	output=$(make -s "-j$JOBS" -C "$kdir" "M=$driver" "NTMM_DIR=$shim" \
		CONFIG_DEBUG_INFO_BTF_MODULES= "$@" modules 2>&1) || status=$?
	grep -v '^note: ntmm-windows-y' <<<"$output" || true
	return $status
}

# says TEXT COMMAND...: the command fails, and prints TEXT.
says()
{
	local text=$1 output status=0

	shift
	output=$("$@" 2>&1) || status=$?
	echo "$output"
	((status)) && grep -qE -e "$text" <<<"$output"
}

# write_kbuild VARIABLE [LINE...]: for a module of drv.o, which VARIABLE lists.
write_kbuild()
{
	# shellcheck disable=SC2016 # for make
	printf '%s\n' 'obj-m := drv.o' "$1 := drv.o" 'ntmm-driver-entry := drv' \
		'ntmm-license := GPL v2' "${@:2}" 'include $(NTMM_DIR)/ntmm.mk'
} >Kbuild

# write_driver DECLARATIONS STATEMENTS: they are on lines 2 and 5.
write_driver()
{
	printf '#include <ntddk.h>\n%s\n' "$1"
	printf 'EXTERN_C NTSTATUS DriverEntry(PDRIVER_OBJECT D, PUNICODE_STRING P)\n'
	printf '{\n%s\nreturn STATUS_SUCCESS;\n}\n' "$2"
} >"${source:-drv.c}"

# refused NAME TEXT DECLARATIONS STATEMENTS
refused()
{
	write_driver "$3" "$4"
	check "$1 is a build error" says "$2" "${builder:-build}"
}

rebuilds_with()
{
	silent build && grep -q "$1" drv.ko
}
