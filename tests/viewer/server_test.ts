/** What the server refuses, and how the command starts and ends. It needs no browser. */
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { type IncomingHttpHeaders, request } from "node:http";
import { after, before, describe, it } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import {
  attempt,
  block,
  folder,
  paste,
  pathOf,
  read,
  run,
  serve,
  type Served,
  write,
} from "./program";

interface Answer {
  status?: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

interface Call {
  headers?: Record<string, string>;
  body?: string | Buffer;
  method?: string;
  token?: string;
}

function call({ url }: Served, path: string, { headers, body, method, token }: Call = {}) {
  const secret = token ?? url.searchParams.get("token");
  const options = {
    host: url.hostname,
    port: url.port,
    path: `${path}${path.includes("?") ? "&" : "?"}token=${secret}`,
    method: method ?? (body === undefined ? "GET" : "POST"),
    headers,
  };
  return new Promise<Answer>((resolve, reject) => {
    const sent = request(options, (reply) => {
      const pieces: Buffer[] = [];
      const { statusCode: status, headers } = reply;
      reply.on("data", (piece: Buffer) => pieces.push(piece));
      reply.on("end", () => resolve({ status, headers, body: Buffer.concat(pieces) }));
      reply.on("error", reject);
    });
    sent.on("error", reject).end(body);
  });
}

function headOf<T>({ status, body }: Answer): T {
  assert.equal(status, 200, body.toString());
  return JSON.parse(body.toString("utf8", 8, 8 + body.readUInt32LE(0))) as T;
}

function assertRefused({ status, body }: Answer, expected: number, reason: RegExp): void {
  assert.equal(status, expected);
  assert.match(body.toString(), reason);
}

const exportFolders = () => readdirSync(folder).filter((name) => name.startsWith("moldwright-"));
const slowExport = { body: "pitch=0.01\ntile=4\ndepth=0.05\nformat=3mf" };

let server: Served;
const ask = (tab: number, action: string, body = "") =>
  call(server, `/ask?tab=${tab}&action=${action}`, { body });

async function start(): Promise<void> {
  write("secret.mold", block);
  write("broken.stl", "solid cut\nfacet normal 0 0 1\nouter loop\nvertex 0 0");
  const model = write("block.mold", `param note = "plain"\nparam size = 1\n${block}`);
  server = await serve(model, "broken.stl");
}

void describe("the server, to its callers", () => {
  before(start);
  after(() => server.stop());

  void it("listens on the loopback address alone", () => {
    const port = Number(server.url.port).toString(16).toUpperCase().padStart(4, "0");
    const listeners = ["/proc/net/tcp", "/proc/net/tcp6"]
      .flatMap((table) => (existsSync(table) ? readFileSync(table, "utf8").split("\n") : []))
      .map((row) => row.trim().split(/\s+/))
      .filter(([, local, , state]) => state === "0A" && local.endsWith(`:${port}`));
    assert.deepEqual(
      listeners.map(([, local]) => local),
      [`0100007F:${port}`],
    );
  });

  void it("gives the page under a policy that allows only its own script", async () => {
    const { status, headers, body } = await call(server, "/");
    assert.equal(status, 200);
    const policy = String(headers["content-security-policy"]);
    assert.match(policy, /^default-src 'none'; script-src 'sha256-[^ ]+'; style-src 'sha256-/);
    assert.match(policy, /frame-ancestors 'none'/);
    assert.doesNotMatch(policy, /unsafe|\*/);
    assert.equal(headers["access-control-allow-origin"], undefined);
    assert.match(body.toString(), /"title":"block.mold"/);
  });

  void it("needs this run's token on every route", async () => {
    const other = await serve("block.mold");
    const old = other.url.searchParams.get("token") ?? "";
    await other.stop();
    assert.match(old, /^[0-9a-f]{32}$/);
    const own = server.url.searchParams.get("token") ?? "";
    for (const token of ["", old, own.slice(0, -1), `${own}0`]) {
      for (const path of ["/", "/download?export=1"]) {
        assertRefused(await call(server, path, { token }), 403, /token/);
      }
      for (const path of ["/ask?tab=0&action=shape", "/upload", "/progress", "/cancel"]) {
        assertRefused(await call(server, path, { token, body: "" }), 403, /token/);
      }
    }
  });

  void it("refuses another Host or Origin", async () => {
    const { port, origin } = server.url;
    for (const Host of [`other.invalid:${port}`, `localhost.other.invalid:${port}`, "127.0.0.1"]) {
      assertRefused(await call(server, "/", { headers: { Host } }), 403, /Host/);
    }
    for (const Origin of ["http://other.invalid", "null", `${origin}0`]) {
      const headers = { Origin };
      assertRefused(await call(server, "/progress", { headers, body: "" }), 403, /Origin/);
    }
    const headers = { Host: `localhost:${port}`, Origin: `http://localhost:${port}` };
    assert.equal((await call(server, "/", { headers })).status, 200);
  });
});

void describe("the server, with files", () => {
  before(start);
  after(() => server.stop());

  void it("serves only the files that it was given", async () => {
    for (const path of ["/secret.mold", "/../secret.mold", pathOf("secret.mold"), "/block.mold"]) {
      assert.equal((await call(server, path)).status, 404);
    }
    assertRefused(await ask(9, "shape"), 404, /no such tab/);
    assertRefused(await call(server, "/download?export=77"), 404, /no such export/);
    assertRefused(await call(server, "/download?export=secret.mold"), 422, /whole number/);
    assertRefused(await ask(1, "swatch", "texture=secret.png"), 422, /whole number/);
    assertRefused(await ask(0, "shape", "set=note=secret.step"), 422, /only numbers/);
    assertRefused(await ask(0, "export", "format=stl/../../x.stl"), 422, /format/);
    const reply = await ask(1, "command", "picture=x.png\noutput=x.stl\ndepth=--picture=x.png");
    const { command } = headOf<{ command: string }>(reply);
    assert.match(command, /--texture leather --depth=--picture=x.png -o block-grain.stl$/);
  });

  void it("limits uploads before it reads them", async () => {
    const send = (path: string, headers: Record<string, string>) =>
      call(server, path, { method: "POST", headers });
    assertRefused(await send("/upload", { "Content-Length": "128000001" }), 413, /128 MB/);
    assertRefused(await send("/ask", { "Content-Length": "1000001" }), 413, /1 MB/);
    assertRefused(await send("/upload", { "Transfer-Encoding": "chunked" }), 411, /Length/);
    assertRefused(await send("/upload", { "Content-Encoding": "gzip" }), 411, /Length/);
  });

  void it("keeps an upload only if it is an image, and only in its own folder", async () => {
    const upload = (name: string, body: Buffer) =>
      call(server, `/upload?name=${encodeURIComponent(name)}`, { body });
    assertRefused(await upload("a.png", Buffer.from("no image")), 422, /^a\.png: /);
    assertRefused(await upload("a.mold", Buffer.from(block)), 422, /PNG, TIFF or JPEG/);
    run("build", "block.mold", "--picture", "picture.png", "--picture-size", "64");
    headOf(await upload("../../up $(x).png", read("picture.png")));
    const kept = readdirSync(pathOf("moldwright/textures"));
    assert.match(kept.join(), /^up___x_-[0-9a-f]{8}\.png$/);
  });
});

void describe("the server, with jobs", () => {
  before(start);
  after(() => server.stop());

  void it("sketches a grain with real relief, and leaves the preview as it was", async () => {
    type Look = { shape: { bounds: { high: number[] } } };
    const options = "pitch=0.5\ndepth=0.5";
    const first = await ask(1, "preview", options);
    const sketch = await ask(1, "sketch", options);
    const top = headOf<Look>(sketch).shape.bounds.high[2];
    assert.ok(top > 10.25 && top < 10.501, `its top is at ${top}`);
    assert.ok(!sketch.body.equals(first.body));
    assert.ok((await ask(1, "preview", options)).body.equals(first.body));
  });

  void it("gives the message of a failed job, and goes on", async () => {
    assertRefused(await ask(2, "shape"), 422, /^broken\.stl: /);
    assertRefused(await ask(1, "preview", "depth=-1"), 422, /--depth/);
    assertRefused(await ask(1, "export", "depth=-1"), 422, /^--depth/);
    assertRefused(await ask(0, "dance"), 422, /no action/);
    assertRefused(await ask(0, "shape", "no equals sign"), 422, /NAME=VALUE/);
    const { part } = headOf<{ part: { volume: number } }>(await ask(0, "shape", "set=size=2"));
    assert.ok(Math.abs(part.volume - 12_000) < 1e-6);
    assert.deepEqual(exportFolders(), []);
  });
});

void describe("the command", () => {
  before(() => write("block.mold", block));

  void it("prints one line, and ends by Ctrl-C with no export left behind", async () => {
    const server = await serve("block.mold");
    const cut = call(server, "/ask?tab=1&action=export", slowExport).catch(() => undefined);
    while (exportFolders().length === 0) await pause(10);
    assert.equal(await server.stop(), "SIGINT");
    await cut;
    assert.equal(server.printed(), `{"url":"${server.url.href}"}\n`);
    assert.deepEqual(exportFolders(), []);
  });

  void it("takes the port that is asked for, unless it is in use", async () => {
    const first = await serve("block.mold");
    const { port } = first.url;
    const second = attempt("view", "block.mold", "--port", port);
    await first.stop();
    assert.equal(second.status, 2);
    assert.match(second.stderr, /in use/);
    const third = await serve("block.mold", "--port", port);
    await third.stop();
    assert.equal(third.url.port, port);
  });

  void it("says what it cannot show", () => {
    const cases: [string[], RegExp][] = [
      [["missing.step"], /missing\.step: No such file/],
      [[write("notes.pdf", "%PDF")], /notes\.pdf: the extension names nothing/],
      [["."], /not one of tiles/],
      [["block.mold", "--section", "w:1"], /--section/],
      [["block.mold", "--tool", "ball:2"], /for a program/],
      [["block.mold", "-o", "page.stl"], /\.html/],
      [[write("cut.stl", "solid"), "-o", "page.html"], /cut\.stl/],
    ];
    for (const [words, reason] of cases) {
      const { status, stderr } = attempt("view", ...words);
      assert.equal(status, 2, stderr);
      assert.match(stderr, reason);
    }
    assert.ok(!existsSync(pathOf("page.html")));
  });

  void it("shows a command that a shell reads back, whatever the file's name", async () => {
    for (const stem of ["-it's $(touch x) 型", "two\nlines"]) {
      const server = await serve("--", write(`${stem}.mold`, block));
      const reply = await call(server, "/ask?tab=0&action=command", { body: "format=stl" });
      await server.stop();
      assert.equal(paste(headOf<{ command: string }>(reply).command), 0);
      assert.ok(existsSync(pathOf(`${stem}.stl`)) && !existsSync(pathOf("x")));
    }
  });
});
