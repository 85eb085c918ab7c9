// SPDX-License-Identifier: GPL-2.0
// Usage: node ruff.js [--format] FILE...
//
// Print what ruff finds in Python files, and name those that it would format otherwise.
const fs = require("fs");
const { Workspace, PositionEncoding } = require("@astral-sh/ruff-wasm-nodejs");

const settings = {
	"line-length": 100,
	"target-version": "py39",
	lint: { select: ["E", "F", "W", "B"] },
};
const ruff = new Workspace(settings, PositionEncoding.Utf32);
const format = process.argv[2] === "--format";

for (const file of process.argv.slice(format ? 3 : 2)) {
	const text = fs.readFileSync(file, "utf8");

	if (format)
		fs.writeFileSync(file, ruff.format(text));
	else if (ruff.format(text) !== text)
		console.log(`${file}: run scripts/ruff.js --format`);
	for (const found of ruff.check(text))
		console.log(`${file}:${found.start_location.row}: ${found.code} ${found.message}`);
}
