// samples/orders has dependencies of its own, and is run by orders-sample/check.js.
import t from 'tap';
import { node, root } from './support/project.js';

t.test('the basic sample shows its advice firing', async (t) => {
  const { stdout, stderr } = await node(root, 'samples/basic/main.js');
  t.match(
    stdout,
    /^userProxy.*\nEntering UserService.save\naudit: save with \[\{"name":"Ann"\}\]\nExiting UserService.save/,
  );
  t.match(stdout, /\n1 1\n$/);
  t.equal(stderr, '');
});

t.test('the transfer sample commits one transfer, and rolls back another', async (t) => {
  const { stdout, stderr } = await node(root, 'samples/transfer/main.js');
  t.equal(stdout + stderr, 'receipt: 30 from Ann to Bob\nAnn 70 Bob 50\nrefused: Eve has no account\nAnn 70 Bob 50\n');
});
