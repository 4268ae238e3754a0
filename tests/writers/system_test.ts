import fs from "node:fs";
import { piped, rotatedBy, SIZE, testWriter } from "./writer.ts";

const PYTHON = `
import logging.handlers, sys
log = logging.Logger("app")
log.addHandler(logging.handlers.RotatingFileHandler("app.log", "a", ${SIZE}, 50))
for text in sys.stdin: log.error(text[:-1])`;

testWriter("Python's RotatingFileHandler", { needs: ["python3"] }, (dir) => {
  return piped(dir, "python3", "-c", PYTHON);
});

const loguru = (compression) => `
import sys
from loguru import logger
logger.remove()
logger.add("app.log", format="{message}", rotation=${SIZE}, compression="${compression}")
for text in sys.stdin: logger.info(text[:-1])`;

for (const compression of ["zip", "tar.gz"]) {
  const library = "/usr/lib/python3/dist-packages/loguru";
  const needs = ["gzip", ...fs.existsSync(library) ? [] : [library]];
  testWriter(`loguru with ${compression}`, { needs }, (dir) => {
    return piped(dir, "/usr/bin/python3", "-c", loguru(compression));
  });
}

testWriter("multilog", { needs: ["multilog"], path: "current" }, (dir) => {
  return piped(dir, "multilog", `s${SIZE}`, "n50", "./");
});

testWriter("svlogd", { needs: ["svlogd"], path: "current" }, (dir) => {
  dir.write("logs/config", `s${SIZE}\nn50\n`);
  return piped(dir, "svlogd", ".");
});

// It names its files by the second, so a size would not make it rotate any sooner.
for (const files of ["app.log", "access.%Y%m%d%H%M%S"]) {
  testWriter(`rotatelogs, by its hard link to ${files}`, { needs: ["rotatelogs"] }, (dir) => {
    return piped(dir, "rotatelogs", "-L", "app.log", files, "1");
  });
}

testWriter("rotatelogs, round a ring of five", {
  needs: ["rotatelogs"],
  glob: "app.log*",
  overwrites: true,
}, (dir) => piped(dir, "rotatelogs", "-n", "5", "app.log", `${SIZE}B`));

testWriter("savelog", { needs: ["savelog", "gzip"] }, (dir) => {
  return rotatedBy(dir, "savelog", "-q", "-t", "-c", "50", "app.log");
});

for (
  const [name, directives, ...needs] of [
    ["olddir", ["create", "compress", "olddir old", "createolddir"], "gzip"],
    ["copy", ["copy"]],
    ["renamecopy", ["create", "renamecopy"]],
    ["xz", ["create", "compress", "compresscmd xz", "compressext .xz"], "xz"],
  ]
) {
  testWriter(`logrotate with ${name}`, { needs: ["logrotate", ...needs] }, (dir) => {
    return rotatedBy(dir, "logrotate", ...dir.logrotateArgs("logs/app.log", ...directives));
  });
}
