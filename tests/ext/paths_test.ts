import assert from "node:assert/strict";
import fs from "node:fs";
import { ROOT } from "../support.ts";
import { contentOf, image, link, test } from "./support.ts";

const FILES = {
  "var/log/syslog": "inside\n",
  "logs": link("var/log"),
  "var/absolute": link("/var/log/syslog"),
  "var/climbing": link("../../../../var/log/syslog"),
  "host": link(`${ROOT}LICENSE`),
  "loop": link("loop"),
};

test("extImage resolves paths and links inside the image", () => {
  using disk = image(FILES);
  const fileSystem = disk.open();
  const { id } = fileSystem.stat("/var/log/syslog");
  for (
    const path of [
      "var/log/syslog",
      "//var/./log//syslog",
      "/../var/log/syslog",
      "/logs/syslog",
      "/logs/../log/syslog",
      "/var/absolute",
      "/var/climbing",
    ]
  ) {
    assert.equal(fileSystem.realPath(path), "/var/log/syslog");
    assert.equal(fileSystem.stat(path).id, id);
    assert.equal(`${contentOf(fileSystem, path)}`, "inside\n");
  }
  assert.equal(fileSystem.realPath("."), "/");
  assert.equal(fileSystem.lstat("/logs").kind, "symlink");
  assert.equal(fileSystem.lstat("/logs/").kind, "directory");
  assert.equal(fileSystem.lstat("/logs/syslog").kind, "file");
});

test("extImage fails with POSIX codes that name the path and the image", () => {
  using disk = image(FILES);
  disk.debugfs("mknod pipe p");
  const fileSystem = disk.open();
  assert.ok(fs.existsSync(disk.dir.path("source/host")));
  assert.equal(fileSystem.stat("/pipe").kind, "other");
  for (
    const [call, path, code] of [
      ["open", "/host", "ENOENT"],
      ["stat", "/var/nothing", "ENOENT"],
      ["lstat", "", "ENOENT"],
      ["stat", "/var/log/syslog/", "ENOTDIR"],
      ["realPath", "/var/log/syslog/..", "ENOTDIR"],
      ["readDir", "/var/log/syslog", "ENOTDIR"],
      ["stat", "/loop", "ELOOP"],
      ["open", "/logs", "EISDIR"],
      ["open", "/pipe", "ENXIO"],
    ]
  ) {
    assert.throws(() => fileSystem[call](path), (error) => {
      assert.equal(error.code, code, `${call} ${path}`);
      return error.message.endsWith(`${path} in the image ${disk.path}`);
    });
  }
});

test("extImage refuses encrypted files by name, and reads the others", () => {
  using disk = image({ "home/secret": "", "key": "", "log": "plain" }, "-t ext4 -O encrypt");
  disk.debugfs("sif home flags 0x80800", "sif key flags 0x80800");
  const fileSystem = disk.open();
  const refusal = { code: "ENOTSUP", message: /is encrypted.*unlock/ };
  assert.throws(() => fileSystem.open("/key"), refusal);
  assert.throws(() => fileSystem.stat("/home/secret"), refusal);
  assert.throws(() => fileSystem.readDir("/home"), refusal);
  assert.equal(`${contentOf(fileSystem, "/log")}`, "plain");
});
