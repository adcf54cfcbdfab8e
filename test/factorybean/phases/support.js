import { bean, recorder } from '../../support/beans.js';

/** A recorder whose `part` is a bean that logs its start, its stop and its destruction. */
export function parts(t) {
  const recording = recorder(t);
  const { log, say } = recording;
  const steps = (name) =>
    Object.fromEntries(['start', 'stop', 'destroy'].map((step) => [step, () => say(`${step} ${name}`)]));
  return {
    ...recording,
    steps,
    part: (name, phase, members, definition) =>
      bean({ ...steps(name), ...members }, { lifecycle: { phase }, destroyMethod: 'destroy', ...definition }),
    moves: () => log.filter((line) => !line.startsWith('destroy')),
  };
}
