// SPDX-License-Identifier: GPL-2.0
#include <linux/ctype.h>
#include <linux/slab.h>
#include <linux/xarray.h>

#include "caller.h"
#include "core/base/types.h"

/* The xarray's lock also covers changes to the hash. */
static DEFINE_XARRAY_FLAGS(sites, XA_FLAGS_ALLOC1 | XA_FLAGS_LOCK_IRQ);
DEFINE_HASHTABLE(ntmm_site_hash, NTMM_SITE_HASH_BITS);

/* Two CPUs may add the same site at once.  It is then listed twice, which does no harm. */
u32 ntmm_site_add(unsigned long ip, u32 tag, bool may_sleep)
{
	struct ntmm_site *site = kzalloc(sizeof(*site), ntmm_gfp(may_sleep));
	unsigned long flags;
	int err;

	if (!site)
		return 0;
	site->ip = ip;
	site->tag = tag;

	xa_lock_irqsave(&sites, flags);
	err = __xa_alloc(&sites, &site->id, site, XA_LIMIT(1, BIT(NTMM_SITE_BITS) - 1),
			 ntmm_gfp(may_sleep));
	if (!err)
		hash_add_rcu(ntmm_site_hash, &site->node, (u32)ip ^ tag);
	xa_unlock_irqrestore(&sites, flags);
	if (!err)
		return site->id;
	kfree(site);
	return 0;
}

/* A site stays for as long as anything is held in its name. */
struct ntmm_site *ntmm_site_of(u32 id)
{
	return xa_load(&sites, id);
}

struct ntmm_site *ntmm_site_next(unsigned long *id)
{
	return xa_find(&sites, id, ULONG_MAX, XA_PRESENT);
}

/*
 * Code of @module is about to go: name its sites while the symbols exist, and
 * keep whatever is loaded there next from finding them.  Returns whether the
 * module has any.  The caller keeps ntmm_site_remove() out.
 */
bool ntmm_sites_detach(const struct module *module, bool init_only)
{
	struct ntmm_site *site;
	unsigned long id;
	bool any = false;

	ntmm_for_each_site(id, site) {
		if (!site->module && (within_module_init(site->ip, module) ||
				      (!init_only && within_module_core(site->ip, module)))) {
			site->name = kasprintf(GFP_KERNEL, "%pS", (void *)site->ip);
			site->module = module;
			xa_lock_irq(&sites);
			hash_del_rcu(&site->node);
			xa_unlock_irq(&sites);
		}
		any |= site->module == module;
	}
	return any;
}

/* A grace period has passed since @site was detached. */
void ntmm_site_remove(struct ntmm_site *site)
{
	xa_erase_irq(&sites, site->id);
	kfree(site->name);
	kfree(site);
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

void ntmm_site_exit(void)
{
	struct ntmm_site *site;
	unsigned long id;

	ntmm_for_each_site(id, site)
		ntmm_site_remove(site);
	xa_destroy(&sites);
}
