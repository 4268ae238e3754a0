import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { asText, lacks, numbered, scratch } from "../support.ts";
import { printed, refused, run, start } from "./command.ts";

const ignore = lacks("mke2fs", "debugfs");

function withImage() {
  const dir = scratch();
  dir.write("root/log/syslog", asText(numbered(20)));
  execFileSync("mke2fs", ["-q", "-t", "ext4", "-d", "root", "disk.img", "4M"], { cwd: dir.root });
  return dir;
}

Deno.test("--image, --image-offset and IMAGE:/PATH read inside an image", { ignore }, async () => {
  using dir = withImage();
  dir.write(
    "whole.img",
    Buffer.concat([Buffer.alloc(4096), fs.readFileSync(dir.path("disk.img"))]),
  );
  await Promise.all([
    ["--image disk.img -n1 /log/syslog", printed("line 20\n")],
    ["--image whole.img --image-offset 4K -c3 /log/syslog", printed("20\n")],
    ["-vn1 disk.img:/log/syslog", printed("==> disk.img:/log/syslog <==\nline 20\n")],
    ["--image disk.img --dir /log -n1 --pid 2147483644", printed("/log/syslog: line 20\n")],
    ["--image disk.img /no", refused("cannot open '/no' for reading: No such file or directory")],
    ["no.img:/a", refused("cannot open 'no.img:/a' for reading: No such file or directory")],
  ].map(async ([line, expected]) => assert.deepEqual(await run(dir, line.split(" ")), expected)));

  const { status, err } = await run(dir, ["--image=root/log/syslog", "/a"]);
  assert.equal(status, 1);
  assert.match(err, /^spoor: .*root\/log\/syslog.*\n$/);
  dir.write("disk.img:/log/syslog", "on the host\n");
  assert.deepEqual(await run(dir, ["disk.img:/log/syslog"]), printed("on the host\n"));
});

Deno.test("-F follows a name in an image that is being changed", { ignore }, async () => {
  using dir = withImage();
  await using spoor = start(dir, ["-F", "-s.02", "-n1", "disk.img:/log/syslog"]);
  await spoor.shows("line 20\n");
  dir.write("new", "fresh\n");
  const input = "cd /log\nrm syslog\nwrite new syslog\n";
  execFileSync("debugfs", ["-w", "-f", "-", "disk.img"], { cwd: dir.root, input, stdio: "pipe" });
  await spoor.shows("fresh\n");
  assert.equal(spoor.out, "line 20\nfresh\n");
  assert.match(spoor.err, /^spoor: '?disk\.img:\/log\/syslog'?/);
});
