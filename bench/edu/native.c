// SPDX-License-Identifier: GPL-2.0
/*
 * What samples/edu does for an interrupt and for a transfer, written for Linux.  The handler leaves
 * the rest to a tasklet, as the sample's leaves it to a DPC.  There is one device.
 */
#include <linux/completion.h>
#include <linux/dma-mapping.h>
#include <linux/interrupt.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/pci.h>

#define CAUSES		0x24
#define RAISE		0x60
#define ACKNOWLEDGE	0x64
#define SOURCE		0x80
#define DESTINATION	0x88
#define COUNT		0x90
#define COMMAND		0x98

#define COMMAND_RUN		1
#define COMMAND_TO_RAM		2
#define COMMAND_INTERRUPT	4

#define MEMORY_ADDRESS		0x40000
#define MEMORY_BYTES		2048
#define LONGEST_TRANSFER	SZ_64K

static unsigned int raise_bits = 1;
module_param(raise_bits, uint, 0644);
MODULE_PARM_DESC(raise_bits, "With 0, the driver leaves raising its interrupts to a program");

static bool engine;
module_param(engine, bool, 0644);
MODULE_PARM_DESC(engine, "Move the data, which takes 100 ms for each piece");

/* @lock admits one request at a time, which owns the members below it. */
static struct edu {
	struct device *dev;
	void __iomem *registers;
	struct tasklet_struct tasklet;
	struct mutex lock;
	struct completion done;
	struct scatterlist *segment;
	unsigned int offset, moved, length;
	bool to_device;
} edu;

static void start_piece(void)
{
	unsigned int place = edu.moved % MEMORY_BYTES;
	unsigned int count = min(sg_dma_len(edu.segment) - edu.offset, MEMORY_BYTES - place);
	u64 ram = sg_dma_address(edu.segment) + edu.offset, memory = MEMORY_ADDRESS + place;

	edu.moved += count;
	edu.offset += count;
	if (edu.offset == sg_dma_len(edu.segment)) {
		edu.segment = sg_next(edu.segment);
		edu.offset = 0;
	}
	writeq(edu.to_device ? ram : memory, edu.registers + SOURCE);
	writeq(edu.to_device ? memory : ram, edu.registers + DESTINATION);
	writeq(count, edu.registers + COUNT);
	if (engine)
		writeq(COMMAND_RUN | COMMAND_INTERRUPT | (edu.to_device ? 0 : COMMAND_TO_RAM),
		       edu.registers + COMMAND);
	else
		writel(raise_bits, edu.registers + RAISE);
}

static void step_ended(struct tasklet_struct *tasklet)
{
	if (edu.moved < edu.length)
		start_piece();
	else
		complete(&edu.done);
}

static irqreturn_t handle(int irq, void *data)
{
	u32 causes = readl(edu.registers + CAUSES);

	if (!causes || causes == U32_MAX)
		return IRQ_NONE;
	writel(causes, edu.registers + ACKNOWLEDGE);
	tasklet_schedule(&edu.tasklet);
	return IRQ_HANDLED;
}

/* Have the device move @length bytes from @segments on, or only interrupt if there are none. */
static int run(struct scatterlist *segments, unsigned int length, bool to_device)
{
	if (mutex_lock_interruptible(&edu.lock))
		return -ERESTARTSYS;
	edu.segment = segments;
	edu.offset = 0;
	edu.moved = 0;
	edu.length = length;
	edu.to_device = to_device;
	if (length)
		start_piece();
	else
		writel(raise_bits, edu.registers + RAISE);
	wait_for_completion(&edu.done);
	mutex_unlock(&edu.lock);
	return 0;
}

static long edu_ioctl(struct file *file, unsigned int command, unsigned long argument)
{
	return run(NULL, 0, false);
}

static int move_pages(struct page **pages, int count, unsigned int offset, size_t length,
		      bool to_device)
{
	enum dma_data_direction direction = to_device ? DMA_TO_DEVICE : DMA_FROM_DEVICE;
	struct sg_table table;
	int err = sg_alloc_table_from_pages(&table, pages, count, offset, length, GFP_KERNEL);

	if (err)
		return err;
	err = dma_map_sgtable(edu.dev, &table, direction, 0);
	if (!err) {
		err = run(table.sgl, length, to_device);
		dma_unmap_sgtable(edu.dev, &table, direction, 0);
	}
	sg_free_table(&table);
	return err;
}

static ssize_t transfer(unsigned long address, size_t length, bool to_device)
{
	struct page *pages[LONGEST_TRANSFER / PAGE_SIZE + 1];
	int count = PFN_UP(offset_in_page(address) + length), pinned, err;

	if (!length || length > LONGEST_TRANSFER)
		return length ? -EINVAL : 0;
	pinned = pin_user_pages_fast(address, count, to_device ? 0 : FOLL_WRITE, pages);
	if (pinned < 0)
		return pinned;
	err = pinned < count ? -EFAULT :
			       move_pages(pages, count, offset_in_page(address), length, to_device);
	unpin_user_pages_dirty_lock(pages, pinned, !to_device);
	return err ?: length;
}

static ssize_t edu_read(struct file *file, char __user *to, size_t length, loff_t *position)
{
	return transfer((unsigned long)to, length, false);
}

static ssize_t edu_write(struct file *file, const char __user *from, size_t length,
			 loff_t *position)
{
	return transfer((unsigned long)from, length, true);
}

static const struct file_operations edu_operations = {
	.owner = THIS_MODULE,
	.read = edu_read,
	.write = edu_write,
	.unlocked_ioctl = edu_ioctl,
};

static struct miscdevice node = { MISC_DYNAMIC_MINOR, KBUILD_MODNAME, &edu_operations };

static int edu_probe(struct pci_dev *pci, const struct pci_device_id *id)
{
	int err;

	if (edu.dev)
		return -EBUSY;
	err = pcim_enable_device(pci) ?: dma_set_mask(&pci->dev, DMA_BIT_MASK(64));
	if (err)
		return err;
	edu.registers = pcim_iomap(pci, 0, 0);
	if (!edu.registers)
		return -ENOMEM;
	mutex_init(&edu.lock);
	init_completion(&edu.done);
	tasklet_setup(&edu.tasklet, step_ended);
	pci_set_master(pci);
	err = pci_alloc_irq_vectors(pci, 1, 1, PCI_IRQ_ALL_TYPES);
	if (err < 0)
		return err;
	err = request_irq(pci_irq_vector(pci, 0), handle, IRQF_SHARED, KBUILD_MODNAME, &edu);
	if (err)
		return err;
	edu.dev = &pci->dev;
	err = misc_register(&node);
	if (err) {
		free_irq(pci_irq_vector(pci, 0), &edu);
		edu.dev = NULL;
	}
	return err;
}

static void edu_remove(struct pci_dev *pci)
{
	misc_deregister(&node);
	free_irq(pci_irq_vector(pci, 0), &edu);
	tasklet_kill(&edu.tasklet);
	edu.dev = NULL;
}

static const struct pci_device_id edu_ids[] = {
	{ PCI_DEVICE(0x1234, 0x11e8) },
	{}
};

/* It cannot be unbound, so an open file keeps the device by keeping the module. */
static struct pci_driver edu_driver = {
	.name = KBUILD_MODNAME,
	.id_table = edu_ids,
	.probe = edu_probe,
	.remove = edu_remove,
	.driver.suppress_bind_attrs = true,
};
module_pci_driver(edu_driver);
