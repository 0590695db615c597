// Writes the package's LICENSE: ours, and those of the packages that are bundled with it.
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const read = (path) => readFileSync(path, "utf8");
const parts = [
  "This extension is under the MIT licence or the Apache License 2.0, as you choose.",
  read("../../LICENSE-MIT"),
  read("../../LICENSE-APACHE"),
];
for (const [folder, { dev }] of Object.entries(JSON.parse(read("package-lock.json")).packages)) {
  if (folder !== "" && !dev) {
    const licences = readdirSync(folder).filter((name) => /^licen[cs]e/i.test(name));
    const name = folder.split("node_modules/").at(-1);
    parts.push(`It includes ${name}, under this licence:`, ...licences.map((file) => read(join(folder, file))));
  }
}
writeFileSync("LICENSE", parts.join("\n\n"));
