// Serves a log as Server-Sent Events. A browser that reconnects goes on where it was, also after a
// rotation or a restart of this server. Deno only.
//
//   deno run -R -N=127.0.0.1 examples/serve_events.ts app.log 8080
//
// In a page from that address: new EventSource("/").onmessage = (event) => console.log(event.data)

import { follow } from "@spoor/spoor";

const [log, port = "8080"] = Deno.args;

function open(cursor: string | null) {
  return follow(log, { from: cursor ? { cursor } : { lastLines: 10 } });
}

/** A CR within a line would end the field, and let the log's text pass for the protocol's. */
const dataOf = (text: string) => text.split(/[\r\n]/).map((part) => `data: ${part}\n`).join("");

function eventsOf(follower: ReturnType<typeof open>): ReadableStream<Uint8Array> {
  const batches = follower.batches();
  return new ReadableStream<string>({
    start: (controller) => controller.enqueue("retry: 500\n\n"),
    async pull(controller) {
      const { done, value: records } = await batches.next();
      if (done) return;
      const events = records.map((record) =>
        record.kind === "line"
          ? `id: ${follower.cursor(record)}\n${dataOf(record.text)}\n`
          : `event: ${record.kind}\n${dataOf(JSON.stringify(record))}\n`
      );
      controller.enqueue(events.join(""));
    },
    cancel: async () => void await follower.return(),
  }).pipeThrough(new TextEncoderStream());
}

const onListen = ({ port }: Deno.NetAddr) => console.error(`Listening on http://127.0.0.1:${port}`);

Deno.serve({ hostname: "127.0.0.1", port: Number(port), onListen }, (request) => {
  // Another site's page could reach this address through a name of its own.
  const isLocal = ["127.0.0.1", "localhost"].includes(new URL(request.url).hostname);
  if (!isLocal) return new Response("not for this host\n", { status: 403 });
  try {
    const events = eventsOf(open(request.headers.get("last-event-id")));
    return new Response(events, {
      headers: { "content-type": "text/event-stream", "cache-control": "no-store" },
    });
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    return new Response(`${error.message}\n`, { status: 400 });
  }
});
