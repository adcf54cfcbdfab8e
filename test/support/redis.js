// For the wider suite: a Redis of the test's own on loopback, its clients, and a relay that can be cut or silenced.
//
//   const server = await startRedis(t);            // Ends the file, as skipped, where there is no redis-server.
//   const wire = await relay(t, server.url);
//   const client = await connect(t, 'ioredis', wire.url);
//
// All that these make is stopped when the test `t` ends.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import net from 'node:net';
import { tmpdir } from 'node:os';
import { freePort } from './ports.js';

const require = createRequire(new URL('../databases/package.json', import.meta.url));

export const CLIENTS = ['ioredis', 'redis'];
export const OLDER_CLIENTS = ['ioredis5', 'redis5'];
/** Options that either library understands. */
export const NO_OFFLINE_QUEUE = { enableOfflineQueue: false, disableOfflineQueue: true };

/** Call it before the file's first test. Without the program, the file is skipped, or fails if `CI` is set. */
export async function startRedis(t) {
  if (spawnSync('redis-server', ['--version']).error) {
    if (process.env.CI) throw new Error('The wider suite needs redis-server on the PATH.');
    t.plan(0, 'redis-server is not on the PATH');
    process.exit(0);
  }
  const port = await freePort();
  const args = ['--bind', '127.0.0.1', '--port', String(port), '--save', '', '--appendonly', 'no'];
  const server = spawn('redis-server', args, { cwd: tmpdir(), stdio: ['ignore', 'pipe', 'inherit'] });
  const stop = () => void server.kill('SIGKILL');
  process.once('exit', stop);
  t.teardown(stop);
  await new Promise((resolve, reject) => {
    let log = '';
    server.stdout.on('data', (text) => /ready to accept connections/i.test((log += text)) && resolve());
    server.once('exit', () => reject(new Error(`Redis did not start:\n${log}`)));
  });
  return { url: `redis://127.0.0.1:${port}` };
}

/** A connected client with its library's default options, and a function that closes it. */
export async function openClient(name, url, options = {}) {
  const library = require(name);
  const isIoredis = name.startsWith('ioredis');
  const client = isIoredis
    ? new library.Redis(url, { lazyConnect: true, ...options })
    : library.createClient({ url, ...options });
  client.on('error', () => {});
  await client.connect();
  return { client, close: () => (isIoredis ? client.disconnect() : client.isOpen && client.destroy()) };
}

export async function connect(t, name, url, options) {
  const { client, close } = await openClient(name, url, options);
  t.teardown(close);
  return client;
}

/**
 * `silence()` holds up all traffic, `cut()` drops it and every connection, and `mend()` ends both. `trips` counts the
 * requests that followed a reply. A request that matches `cutAfter` arrives, and its connection is dropped unanswered.
 */
export async function relay(t, serverUrl) {
  const url = new URL(serverUrl);
  const address = { host: url.hostname, port: Number(url.port), noDelay: true };
  const sockets = new Set();
  let state = 'up';
  let held = [];
  let hasReplied = true;
  const forward = (to, data) => (state === 'silent' ? held.push({ to, data }) : to.write(data));

  const wire = {
    trips: 0,
    cutAfter: undefined,
    silence() {
      state = 'silent';
    },
    cut() {
      state = 'cut';
      held = [];
      for (const socket of sockets) socket.destroy();
      sockets.clear();
    },
    mend() {
      state = 'up';
      for (const { to, data } of held.splice(0)) to.write(data);
    },
  };

  const server = net.createServer({ noDelay: true }, (near) => {
    if (state === 'cut') return near.destroy();
    const far = net.connect(address);
    const dropBoth = () => [near, far].forEach((socket) => socket.destroy());
    for (const socket of [near, far]) sockets.add(socket.on('error', dropBoth).on('close', dropBoth));
    let getsNoAnswer = false;
    near.on('data', (data) => {
      if (hasReplied) wire.trips++;
      hasReplied = false;
      if (wire.cutAfter?.test(data)) [getsNoAnswer, wire.cutAfter] = [true, undefined];
      forward(far, data);
    });
    far.on('data', (data) => {
      hasReplied = true;
      if (getsNoAnswer) dropBoth();
      else forward(near, data);
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => {
    wire.cut();
    server.close();
  });
  url.port = server.address().port;
  return Object.assign(wire, { url: url.href });
}
