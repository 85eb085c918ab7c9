// SPDX-License-Identifier: GPL-2.0
/* The table of callers, by number and by code address and tag. */
#include <linux/ctype.h>
#include <linux/slab.h>
#include <linux/stacktrace.h>
#include <linux/xarray.h>

#include "core/base/base.h"
#include "call.h"
#include "caller.h"

/* The callers by number.  The xarray's lock also covers changes to ntmm_caller_hash. */
static DEFINE_XARRAY_FLAGS(callers, XA_FLAGS_ALLOC1 | XA_FLAGS_LOCK_IRQ);
DEFINE_HASHTABLE(ntmm_caller_hash, NTMM_CALLER_HASH_BITS);

#ifdef CONFIG_FUNCTION_GRAPH_TRACER
/* The true return address of the function that calls this.  Context: any. */
noinline __cold unsigned long ntmm_unwind_to_caller(void)
{
	unsigned long ip = _RET_IP_;

	stack_trace_save(&ip, 1, 2);
	return ip;
}
#endif

/*
 * Add a caller that ntmm_caller_find() did not find.  Returns its number, or 0 if memory or numbers
 * are short.  Two CPUs may add the same caller at once; it is then listed twice, which does no
 * harm.
 * Context: sleeps only if @may_sleep.  Takes the lock of the callers.
 */
u32 ntmm_caller_add(unsigned long ip, u32 tag, bool may_sleep)
{
	struct ntmm_caller *caller = kzalloc(sizeof(*caller), ntmm_gfp(may_sleep));
	unsigned long flags;
	int err;

	if (!caller)
		return 0;
	caller->ip = ip;
	caller->tag = tag;

	xa_lock_irqsave(&callers, flags);
	err = __xa_alloc(&callers, &caller->id, caller, XA_LIMIT(1, BIT(NTMM_CALLER_BITS) - 1),
			 ntmm_gfp(may_sleep));
	if (!err)
		hash_add_rcu(ntmm_caller_hash, &caller->node, (u32)ip ^ tag);
	xa_unlock_irqrestore(&callers, flags);
	if (!err)
		return caller->id;
	kfree(caller);
	return 0;
}

/*
 * Return the caller that has the number @id, or NULL.  No reference is taken: a caller stays for as
 * long as anything is held in its name.
 * Context: any.
 */
struct ntmm_caller *ntmm_caller_of(u32 id)
{
	return xa_load(&callers, id);
}

/*
 * Return the first caller whose number is at least *@id, and update *@id; or return NULL.
 * Context: any, while nothing can call ntmm_caller_remove().
 */
struct ntmm_caller *ntmm_caller_next(unsigned long *id)
{
	return xa_find(&callers, id, ULONG_MAX, XA_PRESENT);
}

/*
 * Detach the callers in code of @module that is about to go: its init section if @init_only, and
 * otherwise all of it.  Each gets its name while the symbols still exist, and leaves the hash
 * table, so that code which is loaded at that address later does not find it.  Returns whether
 * @module has any detached callers.
 * Context: may sleep.  Nothing may call ntmm_caller_remove() meanwhile.
 */
bool ntmm_callers_detach(const struct module *module, bool init_only)
{
	struct ntmm_caller *caller;
	unsigned long id;
	bool any = false;

	ntmm_for_each_caller(id, caller) {
		if (!caller->module && (within_module_init(caller->ip, module) ||
					(!init_only && within_module_core(caller->ip, module)))) {
			caller->name = kasprintf(GFP_KERNEL, "%pS", (void *)caller->ip);
			caller->module = module;
			xa_lock_irq(&callers);
			hash_del_rcu(&caller->node);
			xa_unlock_irq(&callers);
		}
		any |= caller->module == module;
	}
	return any;
}

/*
 * Free @caller.  Nothing is held in its name, and an RCU grace period has passed since it was
 * detached.
 * Context: a task with interrupts on.  Takes the lock of the callers.
 */
void ntmm_caller_remove(struct ntmm_caller *caller)
{
	xa_erase_irq(&callers, caller->id);
	kfree(caller->name);
	kfree(caller);
}

/*
 * Spell a pool tag in @buffer, and return the text: the bytes in memory order, in quotes, with
 * whatever is not plain text escaped.
 * Context: any.
 */
const char *ntmm_tag_text(struct ntmm_tag_text *buffer, u32 tag)
{
	char *out = buffer->text;

	*out++ = '\'';
	for (; tag; tag >>= 8) {
		u8 c = tag;

		if (isascii(c) && isprint(c) && c != '\\' && c != '\'')
			*out++ = c;
		else
			out += sprintf(out, "\\x%02x", c);
	}
	*out++ = '\'';
	*out = '\0';
	return buffer->text;
}

/* Free all callers, as this module unloads.  Context: a task. */
void ntmm_caller_exit(void)
{
	struct ntmm_caller *caller;
	unsigned long id;

	ntmm_for_each_caller(id, caller)
		ntmm_caller_remove(caller);
	xa_destroy(&callers);
}
