// A Fastify service with a request scope, a guard, a retry and a pool, in a process of its own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { Agent, get } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { json } from 'node:stream/consumers';
import t from 'tap';
import { childEnv, project, root, writeFiles } from '../support/project.js';

const SERVICE = join(import.meta.dirname, 'service');

async function startService(t, main) {
  const env = childEnv({ SERVER_PORT: '0', API_TOKEN: 'right' });
  const service = spawn(process.execPath, [main], {
    cwd: root,
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  t.teardown(() => service.kill('SIGKILL'));
  const lines = createInterface(service.stdout)[Symbol.asyncIterator]();
  const [address] = /http:\/\/127\.0\.0\.1:\d+/.exec((await lines.next()).value);

  const agent = new Agent({ keepAlive: true, maxSockets: 200 });
  const isForbidden = (id) => id % 7 === 0;
  const ask = async (id) => {
    const headers = { 'x-user': `user${id}`, 'x-token': isForbidden(id) ? 'wrong' : 'right' };
    const [response] = await once(get(`${address}/orders/${id}`, { agent, headers }), 'response');
    const body = await json(response);
    return `${response.statusCode} ${body.message ?? `order ${body.id} for ${body.askedBy}`}`;
  };
  const expected = (id) => {
    if (isForbidden(id)) return `403 user${id} is not allowed`;
    return id % 10 === 0 ? `404 no order ${id} for user${id}` : `200 order ${id} for user${id}`;
  };
  return { service, lines, agent, ask, expected, isForbidden };
}

t.test('a service keeps 2,000 overlapping requests apart, and releases everything on SIGTERM', async (t) => {
  const { service, lines, agent, ask, expected, isForbidden } = await startService(t, join(SERVICE, 'main.js'));
  const ids = Array.from({ length: 2000 }, (_, index) => index + 1);
  const answers = await Promise.all(ids.map(ask));
  t.strictSame(
    answers.filter((answer, index) => answer !== expected(ids[index])),
    [],
  );

  service.kill('SIGTERM');
  const [census, exit] = await Promise.all([lines.next(), once(service, 'exit')]);
  agent.destroy();
  t.strictSame(exit, [0, null]);
  t.strictSame(JSON.parse(census.value), {
    'callers made': 2000,
    'callers destroyed': 2000,
    'connections opened': 8,
    'connections closed': 8,
    'queries found busy': ids.filter((id) => id % 5 === 0 && !isForbidden(id)).length,
  });
});

t.test('a service is reloaded under load, and no request fails', async (t) => {
  const folder = project();
  cpSync(SERVICE, folder, { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(join(root, 'node_modules/fastify'), join(folder, 'node_modules/fastify'), 'junction');
  const plain = readFileSync(join(folder, 'context.yaml'), 'utf8');
  const traced = plain.replace('# - { adviceRef: trace', '- { adviceRef: trace').replace('delay: 2', 'delay: 3');
  const { service, lines, agent, ask, expected } = await startService(t, join(folder, 'main.js'));

  let [asked, isLoaded] = [0, true];
  const wrong = [];
  async function client() {
    while (isLoaded && asked < 50_000) {
      const id = ++asked;
      const answer = await ask(id);
      if (answer !== expected(id)) wrong.push(answer);
    }
  }
  const lineThat = async (pattern) => {
    let line;
    do line = (await lines.next()).value;
    while (!pattern.test(line));
    return line;
  };
  const reloadWith = (text) => {
    writeFiles(folder, { 'context.yaml': text });
    service.kill('SIGHUP');
    return lineThat(/^reloaded/);
  };
  const clients = Array.from({ length: 20 }, client);
  const summaries = new Set();
  for (let round = 0; round < 5; round++) {
    summaries.add(await reloadWith(traced));
    await lineThat(/^Entering Orders\.find/);
    summaries.add(await reloadWith(plain));
  }
  isLoaded = false;
  await Promise.all(clients);
  t.strictSame(wrong, []);
  t.match([...summaries], [/^reloaded: orders\.find, .*database\.query/]);
  t.equal(summaries.size, 1);

  service.kill('SIGTERM');
  const census = JSON.parse(await lineThat(/^\{/));
  agent.destroy();
  t.match(census, {
    'callers made': asked,
    'callers destroyed': asked,
    'connections closed': census['connections opened'],
  });
});
