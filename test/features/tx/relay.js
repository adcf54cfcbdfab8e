import { once } from 'node:events';
import net from 'node:net';

/**
 * A relay on loopback, in front of a server. `silenceAt(isChosen, losesRequest)` makes one connection fall silent for good
 * at the first packet of its client's that is chosen, as behind a firewall that has forgotten it: not even a close is
 * answered. The server sees the connection end once the client has closed it.
 */
export async function relayTo(server) {
  const url = new URL(server.url);
  const address = { host: url.hostname, port: Number(url.port), noDelay: true };
  const sockets = new Set();
  let fault;
  const relay = { packets: 0, hasSilenced: false };
  const listener = net.createServer({ noDelay: true, allowHalfOpen: true }, (near) => {
    const far = net.connect(address);
    let isSilent = false;
    for (const socket of [near, far]) sockets.add(socket.on('error', () => {}));
    near.on('data', (data) => {
      if (isSilent) return;
      relay.packets++;
      isSilent = fault?.isChosen(data.toString('latin1')) ?? false;
      if (!isSilent || !fault.losesRequest) far.write(data);
      if (isSilent) [fault, relay.hasSilenced] = [undefined, true];
    });
    far.on('data', (data) => isSilent || near.write(data));
    near.on('end', () => far.end()).on('close', () => far.destroy());
    far.on('close', () => isSilent || near.end());
  });
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  url.port = listener.address().port;
  return Object.assign(relay, {
    server: { ...server, url: url.href },
    silenceAt: (isChosen, losesRequest = false) => void (fault = { isChosen, losesRequest }),
    close() {
      for (const socket of sockets) socket.destroy();
      listener.close();
    },
  });
}
