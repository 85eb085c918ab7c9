# SPDX-License-Identifier: GPL-2.0
# Tables in Markdown from the consoles of bench/run, in its order.

function figure(n) {
	return n >= 1e6 ? sprintf("%.1f M", n / 1e6) : n >= 1e4 ? sprintf("%.0f k", n / 1e3) : n
}

BEGIN { FS = "|" }
FNR == 1 { run++ }

$2 == "cost" && run == 1 {
	order[++rows] = $3 $4
	cold = seen[$3]++ ? "" : figure($6)
	cost[$3 $4] = sprintf("| %s | %s | %s | %s | %s | **%.2f** | %s |", $3, $4, cold,
			      figure($7), figure($8), $7 / $8, $5)
}
$2 == "cost" && run == 2 { wall[$3 $4] = $7 / $8 }
$2 == "cost" && run == 3 { cleared[$3 $4] = $7 / $8 }
$2 == "try" { try_cost = $3 + 0 }
$2 == "cover" {
	cover = cover sprintf("| %s | %.1f | %.1f | **%.2f** | %s |\n", $3, $5 / 1000, $6 / 1000, $5 / $6, $4)
}
$2 == "latency" && !sized[$3]++ { small = figure($5 + 0); next }
$2 == "latency" {
	largest = $3 == "No request" ? "" : $4 / 1024 " GiB"
	latency = latency sprintf("| %s | %s | %s | %s |\n", $3, small, largest, figure($5 + 0))
}
$2 == "growth" {
	growth = growth sprintf("| %s | %s | %s | %.2f |\n", $3, figure($4), figure($5), $5 / $4)
}
$2 == "scaling" { scaling = scaling sprintf("| %s | %.2f | %s |\n", $3, $4 / 100, $5 + 0 ? sprintf("%.2f", $5 / 100) : "") }
$2 == "books" { books = 100 * $4 / $3 }

END {
	if (!brief) {
		print "| Allocate and free | Baseline | Cold | Steady | Native | Ratio | Target | Cleared | Wall clock |"
		print "|---|---|--:|--:|--:|--:|--:|--:|--:|"
	}
	for (i = 1; i <= rows; i++)
		printf "%s %.2f | %.2f |\n", cost[order[i]], cleared[order[i]], wall[order[i]]
	print "\n| Growth | From | To | Ratio |\n|---|--:|--:|--:|\n" growth
	print "| Throughput of two CPUs over one | Module | Native |\n|---|--:|--:|\n" scaling
	if (brief)
		exit
	print "| Longest without preemption | At 64 MiB | Largest | At that |\n|---|--:|--:|--:|\n" latency
	print "| Instructions for each of | Covered | Exempt | Ratio | Target |\n|---|--:|--:|--:|--:|\n" cover
	print "A __try that does not raise: " try_cost " instructions."
	printf "Bookkeeping for a 2 GiB MDL: %.2f%% of the memory held.\n\n", books
	print "Costs are guest instructions. Emulation says nothing about real cache or TLB costs."
}
