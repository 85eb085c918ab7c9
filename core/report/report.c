// SPDX-License-Identifier: GPL-2.0
/* Logging a driver's mistakes, and counting the requests that fail. */
#include <linux/hash.h>
#include <linux/moduleparam.h>
#include <linux/ratelimit.h>

#include "core/base/base.h"
#include "report.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

#define LIMIT_BITS 6

/* Rate limits, hashed by caller and message, so that a flood of one report hides few others. */
static struct ratelimit_state limits[1 << LIMIT_BITS] = {
	[0 ... (1 << LIMIT_BITS) - 1] = RATELIMIT_STATE_INIT(limits, 5 * HZ, 10),
};

static bool ratelimit = true;
module_param(ratelimit, bool, 0644);
MODULE_PARM_DESC(ratelimit, "Log a repeated report at most 10 times in 5 seconds (default Y)");

static bool panic_on_misuse;
module_param(panic_on_misuse, bool, 0644);
MODULE_PARM_DESC(panic_on_misuse, "Panic where Windows would bug-check (default N)");

/* What each errno of the core means, and how often a request has failed with it. */
static struct reason {
	int err;
	const char *name;
	const char *hint;	/* logged the first time */
	atomic_long_t count;
} reasons[] = {
	{ -ERANGE, "no RAM in range" },
	{ -EBUSY, "range busy" },
	{ -ENODEV, "wrong node" },
	{ -E2BIG, "larger than boundary" },
	{ -EAGAIN, "reserve empty", "if this recurs, load ntmm_compat with a larger reserve_mb" },
	{ -ENOSPC, "window full", "if this recurs, load ntmm_compat with a larger window_mb" },
	{ -EDQUOT, "user's limit", "if the user needs more, raise ntmm_compat's user_limit_mb" },
	{ -EDEADLK, "would sleep", "changing a cache type needs an IRQL below DISPATCH_LEVEL" },
	{ -EPERM, "execute refused", "exec=never or kernel lockdown forbids executable memory" },
	{ -ETIMEDOUT, "CPU not answering" },
	{ -EFAULT, "bad address" },
	{ -EADDRINUSE, "address in use" },
	{ -EADDRNOTAVAIL, "address not available" },
	{ -ESRCH, "no process" },
	{ -EIO, "device cannot reach" },
	{ -EINTR, "killed" },
	{ -EOPNOTSUPP, "not on this kernel" },
	{ -ECANCELED, "injected" },
	{ -EINVAL, "invalid argument" },
	{ -EPROTO, "misuse" },
	{ -ENOMEM, "low memory" },	/* last: it stands for any other error */
};

static struct reason *reason_of(int err)
{
	struct reason *reason = reasons;

	while (reason->err != err && reason->err != -ENOMEM)
		reason++;
	return reason;
}

/*
 * Count and trace a request that failed with @err.  Failure is a normal answer to a valid request,
 * so it is logged only as a debug message, except that a reason's hint is logged once.
 * Context: any.
 */
void ntmm_failed(const struct ntmm_call *call, int err, size_t bytes)
{
	struct reason *reason = reason_of(err);

	trace_ntmm_fail(call->routine, call->ip, reason->name, bytes);
	pr_debug("%s: %s, for %zu bytes, called from %pS\n", call->routine, reason->name, bytes,
		 (void *)call->ip);
	if (atomic_long_inc_return(&reason->count) == 1 && reason->hint)
		pr_notice("%s: %s, called from %pS; %s\n", call->routine, reason->name,
			  (void *)call->ip, reason->hint);
}

static bool may_log(const struct ntmm_call *call, const char *format)
{
	u32 which = hash_long(call->ip ^ (unsigned long)format, LIMIT_BITS);

	return !READ_ONCE(ratelimit) || ___ratelimit(&limits[which], KBUILD_MODNAME);
}

/* Report that the driver has passed an argument whose value means nothing.  Context: any. */
void ntmm_invalid(const struct ntmm_call *call, const char *format, ...)
{
	struct va_format text = { .fmt = format };
	va_list arguments;

	ntmm_failed(call, -EINVAL, 0);
	va_start(arguments, format);
	text.va = &arguments;
	if (may_log(call, format))
		pr_warn("%s: %pV, called from %pS\n", call->routine, &text, (void *)call->ip);
	va_end(arguments);
}

/*
 * Report a driver's bug, for which Windows would stop with the bug check @code.  This returns
 * unless panic_on_misuse is set.
 * Context: any.
 */
void ntmm_misuse(const struct ntmm_call *call, const char *code, const char *format, ...)
{
	struct va_format text = { .fmt = format };
	bool fatal = READ_ONCE(panic_on_misuse);
	va_list arguments;

	ntmm_failed(call, -EPROTO, 0);
	va_start(arguments, format);
	text.va = &arguments;
	if (fatal || may_log(call, format))
		pr_err("%s: %pV (bug check %s), called from %pS\n", call->routine, &text, code,
		       (void *)call->ip);
	va_end(arguments);
	if (fatal)
		panic(KBUILD_MODNAME ": bug check %s in %s", code, call->routine);
}

/* Print how often each reason has made a request fail, for debugfs.  Context: a task. */
void ntmm_failures_show(struct seq_file *file)
{
	for (int i = 0; i < ARRAY_SIZE(reasons); i++)
		seq_printf(file, "%-22s %ld\n", reasons[i].name,
			   atomic_long_read(&reasons[i].count));
}

/* The word for @kind in reports and listings.  Context: any. */
const char *ntmm_kind_name(enum ntmm_kind kind)
{
	static const char *const names[NTMM_KINDS] = {
		[NTMM_FOREIGN] = "foreign",
		[NTMM_FREED] = "freed",
		[NTMM_ORPHAN] = "freed-in-use",
		[NTMM_CONTIGUOUS] = "contiguous",
		[NTMM_POOL] = "pool",
		[NTMM_PAGES] = "mdl-pages",
		[NTMM_REMOVED] = "hot-removed",
		[NTMM_BACKING] = "mapped-buffer",
		[NTMM_SHARED] = "common-buffer",
		[NTMM_COHERENT] = "common-buffer",
		[NTMM_UNCACHED] = "non-cached",
		[NTMM_MAPPING] = "mapping",
		[NTMM_IO_MAPPING] = "io-mapping",
		[NTMM_RESERVATION] = "reserved-mapping",
		[NTMM_USER_MAPPING] = "user-mapping",
		[NTMM_PIN] = "locked",
		[NTMM_DMA_BUFFER] = "common-buffer",
		[NTMM_DMA_LIST] = "scatter-gather",
		[NTMM_DMA_REGISTERS] = "map-registers",
		[NTMM_DMA_DEVICE] = "dma-adapter",
	};

	return names[kind];
}

/* The word for @cache in reports and listings.  Context: any. */
const char *ntmm_cache_name(enum ntmm_cache cache)
{
	static const char *const names[] = { "cached", "write-combined", "uncached", "-" };

	return names[cache];
}
