// A PostgreSQL of the tests' own, on loopback, with its data in a temporary folder.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort } from '../support/ports.js';
import { installedPrograms, packagedPrograms, user } from './programs.js';

export async function startPostgres() {
  const folder = mkdtempSync(join(tmpdir(), 'beanweave-postgres-'));
  if (user.uid) chownSync(folder, user.uid, user.gid);
  const { initdb, postgres } = installedPrograms() ?? (await packagedPrograms(folder));
  const [data, port] = [join(folder, 'data'), await freePort()];
  const options = { ...user, cwd: folder, env: { ...process.env, LC_ALL: 'C' } };
  execFileSync(initdb, ['-D', data, '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--no-sync'], options);
  const settings = ['listen_addresses=127.0.0.1', 'unix_socket_directories=', 'fsync=off', 'deadlock_timeout=100ms'];
  const args = ['-D', data, '-p', String(port), ...settings.flatMap((setting) => ['-c', setting])];
  const server = spawn(postgres, args, { ...options, stdio: ['ignore', 'ignore', 'pipe'] });
  const cleanUp = () => {
    server.kill('SIGQUIT');
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  };
  process.once('exit', cleanUp);
  await new Promise((resolve, reject) => {
    let log = '';
    const read = (text) =>
      (log += text).includes('ready to accept connections') && resolve(server.stderr.off('data', read).resume());
    server.stderr.on('data', read);
    server.once('exit', () => reject(new Error(`PostgreSQL did not start:\n${log}`)));
  });
  return {
    url: `postgres://postgres@127.0.0.1:${port}/postgres`,
    async stop() {
      // A pool says that it has ended before its sockets have closed, so the server first waits for its clients.
      server.kill('SIGTERM');
      const impatience = setTimeout(() => server.kill('SIGINT'), 3000);
      await once(server, 'exit');
      clearTimeout(impatience);
      process.off('exit', cleanUp);
      cleanUp();
    },
  };
}
