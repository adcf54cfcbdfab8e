import { Readable } from 'node:stream';
import t from 'tap';
import { counted, down, fakeClock, HOUR, ok, OPEN, outcomeOf, start, touchy } from './support.js';

const retry = { delay: 0, retryWhen: "#result == 'busy'" };
const busy = () => 'busy';

t.test('retryWhen calls again, and the caller gets the last outcome', async (t) => {
  const { inTurn, partner } = await start(t, { retry });
  const works = [counted(busy, down, ok), counted(down, busy), counted(busy, busy, down), counted(ok)];
  t.strictSame(await inTurn(...works), ['ok', 'busy', 'Down', 'ok']);
  t.strictSame(
    works.map(({ runs }) => runs),
    [3, 3, 3, 1],
  );
  t.strictSame([partner.now(counted(busy, ok)), partner.now(busy)], ['ok', 'busy']);
});

t.test('a call that is aborted between attempts gives the result that it has', async (t) => {
  const { partner } = await start(t, { retry: { ...retry, delay: HOUR } });
  const [clock, controller, work] = [fakeClock(t), new AbortController(), counted(busy)];
  const call = partner.send(controller.signal, work);
  await clock.tickAsync(1);
  controller.abort();
  t.strictSame([await call, work.runs], ['busy', 1]);
});

t.test('a stream that the caller does not get is ended', async (t) => {
  const { partner } = await start(t, { retry: { delay: 0, retryWhen: 'true' } });
  const streams = [];
  await partner.call(() => streams[streams.push(Readable.from([])) - 1]);
  t.strictSame(
    streams.map(({ destroyed }) => destroyed),
    [true, true, false],
  );
});

t.test('an open circuit is not retried, whatever retryOn says', async (t) => {
  const breaker = touchy({ waitDurationInOpenState: HOUR });
  const { partner } = await start(t, { retry: { maxAttempts: 9, delay: 10, retryOn: [Error] }, breaker });
  const [clock, work] = [fakeClock(t), counted(down)];
  const call = outcomeOf(partner.call(work));
  await clock.tickAsync(30);
  t.strictSame([clock.countTimers(), await call, work.runs], [0, OPEN, 2]);
});
