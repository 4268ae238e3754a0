// Ships a log to NATS JetStream, each line exactly once, through rotations and crashes. Deno only.
//
//   deno run -A --config dev.json examples/ship_to_nats.ts app.log state.json 127.0.0.1:4222 logs.app
//
// A stream must take the subject. After a crash some lines are published again, and the stream
// drops them by their id, provided that its `duplicate_window` is longer than the downtime.

import { jetstream } from "@nats-io/jetstream";
import { connect } from "@nats-io/transport-node";
import { follow } from "@spoor/spoor";

if (Deno.args.length !== 4) throw new Error("usage: ship_to_nats.ts LOG CHECKPOINT SERVER SUBJECT");
const [log, checkpoint, servers, subject] = Deno.args;

await using connection = await connect({ servers });
const stream = jetstream(connection);
// A longer line comes in pieces. Headers count too, and an invalid byte becomes three.
const maxLineBytes = Math.floor((connection.info!.max_payload - 1024) / 3);
const records = follow(log, { from: "start", checkpoint, commit: "manual", maxLineBytes });

for await (const record of records) {
  if (record.kind === "line") {
    await stream.publish(subject, record.text, { msgID: `${record.generation}:${record.offset}` });
  } else if (record.kind === "gap" || record.kind === "warning") console.error(record);
  records.commit(record);
}
