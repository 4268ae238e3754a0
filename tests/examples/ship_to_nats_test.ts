import assert from "node:assert/strict";
import { jetstream, jetstreamManager } from "@nats-io/jetstream";
import { connect } from "@nats-io/transport-node";
import * as fc from "fast-check";
import { follow } from "../../mod.ts";
import { busyLog } from "../checkpoint/busy_log.ts";
import { start } from "../cli/command.ts";
import { lacks, scratch, until } from "../support.ts";
import { example } from "./support.ts";

const ignore = lacks("nats-server", "logrotate");

Deno.test("ship_to_nats.ts, killed again and again, ships each line once", { ignore }, async () => {
  using dir = scratch();
  // Port -1 asks for a free one.
  await using server = start(dir, ["-js", "-sd", "store", "-a", "127.0.0.1", "-p", "-1"], {
    program: ["nats-server"],
  });
  await server.shows("Server is ready", "err");
  const [, servers] = /client connections on (127\.0\.0\.1:\d+)/.exec(server.err);
  await using connection = await connect({ servers });
  const { streams } = await jetstreamManager(connection);
  await streams.add({ name: "logs", subjects: ["logs.*"] });
  const stored = async () => (await streams.info("logs")).state.messages;

  const shipUntil = async (count) => {
    const args = ["app.log", "state.json", servers, "logs.app"];
    await using shipper = start(dir, args, example("ship_to_nats.ts", "-A"));
    await until(async () => await stored() >= count, () => shipper.err);
    assert.equal(await shipper.stop("SIGKILL"), "SIGKILL");
    return shipper.err;
  };
  await using log = busyLog(dir, "app.log", ["create", "compress", "delaycompress"]);
  // The first position, from before the first rotation.
  await follow(dir.path("app.log"), { checkpoint: dir.path("state.json") }).return();
  const strides = fc.noBias(fc.integer({ min: 1, max: 600 }));
  for (const stride of await fc.sample(strides, { seed: 1, numRuns: 5 })) {
    assert.equal(await shipUntil(await stored() + stride), "");
  }
  await log.stop();
  dir.append("app.log", "the end\n");
  const lines = [...log.lines, "the end"];
  await shipUntil(lines.length);

  const consumer = await jetstream(connection).consumers.get("logs");
  const messages = await consumer.fetch({ max_messages: await stored() });
  assert.deepEqual(await Array.fromAsync(messages, (message) => message.string()), lines);

  // The server takes 1 MiB at most.
  dir.append("app.log", `${"x".repeat(1_200_000)}\nafter\n`);
  assert.match(await shipUntil(lines.length + 5), /long-line/);
  assert.equal((await streams.getMessage("logs", { seq: lines.length + 5 })).string(), "after");
});
