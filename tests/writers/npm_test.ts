import { fetched } from "../install/runtimes.ts";
import { piped, SIZE, testWriter } from "./writer.ts";

const VERSIONS = {
  "winston": "3.19.0",
  "winston-daily-rotate-file": "5.0.0",
  "pino-roll": "4.0.0",
  "rotating-file-stream": "3.2.9",
};

const required = (name) => `require(${JSON.stringify(fetched(name, VERSIONS[name]))})`;

/** `logger()` is the source of an expression for Node: a function that logs one line. */
function testLogger(name, settings, logger) {
  testWriter(name, { needs: ["node", "gzip"], ...settings }, (dir) => {
    const script = `(async () => {
      const log = ${logger()};
      for await (const line of readline.createInterface(process.stdin)) log(line);
    })()`;
    const env = settings.hasOneThread ? ["UV_THREADPOOL_SIZE=1"] : [];
    return piped(dir, "env", ...env, "node", "--eval", script);
  });
}

/** Without a format, a transport prints what it finds under this symbol. */
const transport = (type, options) =>
  `(to => line => to.write({ [Symbol.for("message")]: line }))(
    new (${type})(${JSON.stringify(options)}))`;

const stream = (source) => `(to => line => to.write(line + "\\n"))(${source})`;

const winston = (options) => () =>
  transport(`${required("winston")}.transports.File`, {
    filename: "app.log",
    maxsize: SIZE,
    maxFiles: 50,
    ...options,
  });

const daily = (options) => () =>
  transport(required("winston-daily-rotate-file"), {
    filename: "app-%DATE%.log",
    maxSize: SIZE,
    ...options,
  });

testLogger("winston, counting up", { glob: "*.log" }, winston({}));
testLogger("winston, tailable and zipped", {}, winston({ tailable: true, zippedArchive: true }));
// It ends one stream as it begins the next, so with several threads it may write out of order.
testLogger(
  "winston-daily-rotate-file, zipped",
  { glob: "*.log*", hasOneThread: true },
  daily({ zippedArchive: true }),
);
testLogger(
  "winston-daily-rotate-file, by its link",
  { path: "current.log", hasOneThread: true },
  daily({ createSymlink: true }),
);

testLogger("pino-roll, by its link", { path: "current.log" }, () => {
  const options = `{ file: path.resolve("app.log"), size: "${SIZE / 1024}k", symlink: true }`;
  return stream(`await ${required("pino-roll")}(${options})`);
});

testLogger("rotating-file-stream with gzip", {}, () => {
  const options = `{ size: "${SIZE}B", compress: "gzip" }`;
  return stream(`${required("rotating-file-stream")}.createStream("app.log", ${options})`);
});
