import fs from "node:fs";
import { join } from "node:path";
import { piped, SIZE, testWriter } from "./writer.ts";

const fixture = (name) => join(import.meta.dirname, "fixtures", name);

/** One program serves all: each library has a bridge from java.util.logging. */
function testLibrary(name, { jars = [], path }, properties) {
  const files = jars.map((jar) => `/usr/share/java/${jar}.jar`);
  const needs = ["javac", "gzip", ...files.filter((file) => !fs.existsSync(file))];
  const flags = Object.entries({ size: SIZE, ...properties }).map(([key, to]) => `-D${key}=${to}`);
  testWriter(name, { needs, path }, (dir) => {
    const classPath = [".", ...files].join(":");
    return piped(dir, "java", "-cp", classPath, ...flags, fixture("Relay.java"));
  });
}

testLibrary("java.util.logging", { path: "app.log.0" }, {
  "java.util.logging.config.file": fixture("file_handler.properties"),
});

for (const suffix of ["gz", "zip"]) {
  testLibrary(`log4j2 with .${suffix}`, { jars: ["log4j-api", "log4j-core", "log4j-jul"] }, {
    "java.util.logging.manager": "org.apache.logging.log4j.jul.LogManager",
    "log4j2.configurationFile": fixture("log4j2.xml"),
    suffix,
  });
}

testLibrary("logback with .gz", {
  jars: ["logback-core", "logback-classic", "slf4j-api", "jul-to-slf4j"],
}, {
  "java.util.logging.config.file": fixture("slf4j_bridge.properties"),
  "logback.configurationFile": fixture("logback.xml"),
});
