// Runs the sample in a process of its own, and talks to it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { childEnv } from '../support/project.js';

const PATIENCE = 120_000;

/** Resolves to the first truthy result of `look`. */
export async function until(what, look) {
  const deadline = Date.now() + PATIENCE;
  while (Date.now() < deadline) {
    const found = await look();
    if (found) return found;
    await sleep(25);
  }
  throw new Error(`Gave up waiting until ${what}.`);
}

/** The command gets a process group of its own, since npm and the watchers have children. */
export async function startService(t, cwd, [file, ...args], env) {
  const child = spawn(file, args, { cwd, env: childEnv({ HTTP_PORT: '0', ...env }), detached: true });
  const exited = once(child, 'close');
  const [lines, errors] = [[], []];
  createInterface(child.stdout).on('line', (line) => lines.push(line));
  createInterface(child.stderr).on('line', (line) => errors.push(line));
  let hasEnded = false;
  void exited.then(() => (hasEnded = true));
  const signalAll = (signal) => hasEnded || process.kill(-child.pid, signal);
  t.teardown(() => signalAll('SIGKILL'));

  const linesWith = (text) => lines.filter((line) => line.includes(text));
  const waitFor = (text, count = 1) =>
    until(`the service prints '${text}'`, () => {
      if (linesWith(text).length >= count) return true;
      if (hasEnded) throw new Error(`The service has ended:\n${[...lines, ...errors].join('\n')}`);
    });
  await waitFor('Server listening');
  const port = () => Number(/127\.0\.0\.1:(\d+)/.exec(linesWith('Server listening').at(-1))[1]);

  // A load balancer keeps its connections open too.
  const agent = new Agent({ keepAlive: true });
  t.teardown(() => agent.destroy());

  /** Sends a request's head, and gives a function that sends the body and resolves to the answer. */
  function begin(token, method, path, body) {
    const headers = { authorization: `Bearer ${token}`, ...(body && { 'content-type': 'application/json' }) };
    const sent = request({ host: '127.0.0.1', port: port(), method, path, headers, agent });
    const answered = once(sent, 'response');
    if (body) sent.flushHeaders();
    return async () => {
      sent.end(JSON.stringify(body));
      const [response] = await answered;
      return { status: response.statusCode, body: await json(response) };
    };
  }

  async function refusesConnections() {
    const socket = connect(port(), '127.0.0.1');
    const error = await once(socket, 'connect').then(
      () => undefined,
      (error) => error,
    );
    socket.destroy();
    return error?.code === 'ECONNREFUSED';
  }

  return {
    errors,
    linesWith,
    waitFor,
    begin,
    ask: (...args) => begin(...args)(),
    refusesConnections,
    stop: (signal = 'SIGTERM') => signalAll(signal) && exited,
  };
}
