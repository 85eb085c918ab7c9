// SPDX-License-Identifier: GPL-2.0
#include <linux/ctype.h>
#include <linux/slab.h>
#include <linux/xarray.h>

#include "core/base/base.h"
#include "caller.h"

/* The xarray's lock also covers changes to the hash. */
static DEFINE_XARRAY_FLAGS(callers, XA_FLAGS_ALLOC1 | XA_FLAGS_LOCK_IRQ);
DEFINE_HASHTABLE(ntmm_caller_hash, NTMM_CALLER_HASH_BITS);

/* Two CPUs may add the same caller at once.  It is then listed twice, which does no harm. */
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

/* A caller stays for as long as anything is held in its name. */
struct ntmm_caller *ntmm_caller_of(u32 id)
{
	return xa_load(&callers, id);
}

struct ntmm_caller *ntmm_caller_next(unsigned long *id)
{
	return xa_find(&callers, id, ULONG_MAX, XA_PRESENT);
}

/*
 * Code of @module is about to go: name its callers while the symbols exist, and
 * keep whatever is loaded there next from finding them.  Returns whether the
 * module has any.  The caller keeps ntmm_caller_remove() out.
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

/* A grace period has passed since @caller was detached. */
void ntmm_caller_remove(struct ntmm_caller *caller)
{
	xa_erase_irq(&callers, caller->id);
	kfree(caller->name);
	kfree(caller);
}

/* A tag's bytes in memory order, quoted, with whatever is not plain text escaped. */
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

void ntmm_caller_exit(void)
{
	struct ntmm_caller *caller;
	unsigned long id;

	ntmm_for_each_caller(id, caller)
		ntmm_caller_remove(caller);
	xa_destroy(&callers);
}
