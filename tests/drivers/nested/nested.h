/* SPDX-License-Identifier: GPL-2.0 */
/* What the programs that nested.py writes may use. */
#include <ntddk.h>

typedef ULONG PROGRAM(ULONG Given);

EXTERN_C_START
/* Memory of the kernel's, memory of the process's, and an address with none. */
extern PULONG Memory[3];

VOID Log(ULONG Value);
VOID RaiseIf(BOOLEAN Wanted);
PROGRAM *Hide(PROGRAM *Program);
ULONG Relay(int Unused, ...);
EXTERN_C_END

#ifdef __cplusplus
struct First {
	virtual void Idle() {}
	ULONG Padding[3];
};

struct Second {
	virtual ULONG Run(ULONG Given) = 0;
};
#endif
