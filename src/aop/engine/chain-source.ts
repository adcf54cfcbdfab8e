// Writes the source of one chain. Only the outline goes in, so no name or other text of a user's becomes code.
import type { Outline } from './outline.js';
import {
  hasAround,
  joinPointSource,
  listOf,
  mayBePutOffUnseen,
  promisingSource,
  stepSource,
  targetSource,
} from './step-source.js';

/** What one proxy has of its own. The shared code reaches it through the frame, where V8 sees constants. */
function ownValues({ steps }: Outline): string[] {
  const general = ['epoch', 'target', 'method', 'proxy', 'fn'].map((name) => `${name}: plan.${name}`);
  const ofSteps = steps.flatMap(({ inputs, tested, filtered }, at) => {
    const values: [string, string][] = [[`advice${at}`, 'receiver']];
    if (tested) values.push([`test${at}`, 'test']);
    if (filtered) values.push([`accepts${at}`, 'accepts']);
    for (const [position, input] of inputs.entries()) {
      if (input === 'constant' || input === 'computed') values.push([`input${at}_${position}`, `inputs[${position}]`]);
    }
    return values.map(([name, field]) => `${name}: plan.steps[${at}].${field}`);
  });
  return ['plan', ...general, ...ofSteps];
}

/** An async method's calls write nothing in their frame, which would outlive each of them and so be allocated. */
function sharesFrame({ async, entered }: Outline): boolean {
  return async && !entered;
}

/** Each field counts towards the size of code that V8 will inline, so a frame has only those that its chain uses. */
function frameSource(outline: Outline): string {
  const fields = ['own', 'plan: own.plan', 'method: own.method', 'proxy: own.proxy', 'promise: undefined'];
  fields.push(outline.entered ? 'target' : 'target: own.target');
  if (outline.lends) fields.push('loan');
  if (mayBePutOffUnseen(outline)) fields.push('hasReturned: false', 'deadline: undefined');
  if (hasAround(outline)) fields.push('fn: own.fn', ...outline.steps.map((_, at) => `advice${at}: own.advice${at}`));
  return `{ ${fields.join(', ')} }`;
}

/** Runs the chain, which starts with the function `first`. */
function callSource(outline: Outline, first: string): string {
  if (sharesFrame(outline)) return `return ${first}(own.frame, args).then(own.toProxy);`;
  const call = `const frame = ${frameSource(outline)};
    const result = ${first}(frame, args);`;
  if (outline.async) return `${call} return result.then(proxyForTarget(target, own.proxy));`;
  return `${call}
    if (typeof result !== 'object' && typeof result !== 'function') return result;
    ${mayBePutOffUnseen(outline) ? 'frame.hasReturned = true; frame.deadline = currentDeadline();' : ''}
    return shownResult(frame, result);`;
}

function ownSource(outline: Outline, first: string): string {
  const entrance = `own.entrance = entranceTo(plan, (target, args, loan) => { ${callSource(outline, first)} });`;
  const frame = `own.frame = ${frameSource(outline)}; own.toProxy = proxyForTarget(own.target, own.proxy);`;
  return `function ownOf(plan) {
  const own = { ${ownValues(outline).join(', ')} };
  ${outline.entered ? entrance : ''}${sharesFrame(outline) ? frame : ''}
  return own;
}
function shownResult({ target, proxy, promise }, result) {
  return result === target ? proxy : promise === undefined ? result : carryMembers(promise, result);
}`;
}

function forwardSource({ arity = 0 }: Outline): string {
  return `function forward({ plan }, args) {
  const latest = plan.relay.latest;
  if (latest === undefined || latest.epoch.ended) return detour(plan, args, false);
  const entry = latest.entry;
  return args.length === ${arity} ? entry(${listOf(arity, (index) => `args[${index}]`)}) : entry(...args);
}`;
}

/** A method is written with the name and length that it has to have, since changing those afterwards is slow. */
function entrySource(outline: Outline, first: string): string {
  const { isPlainMethod, arity = 0, keepsDeadline, entered } = outline;
  const deadline = 'const overdue = currentDeadline()?.reason; if (overdue) return refuse(own.plan, overdue);';
  const body = `${keepsDeadline ? deadline : ''}
    ${entered ? 'return own.entrance(args);' : callSource(outline, first)}`;
  if (!isPlainMethod) {
    return `function (...args) {
    const own = holder.own;
    if (new.target !== undefined) return detour(own.plan, args, true);
    if (own.epoch.ended) return forward(own, args.slice());
    ${body}
  }`;
  }
  const parameters = listOf(arity, (index) => `arg${index}`);
  // Each way makes its own array, so that the usual one needs none even after the other has been taken.
  const args = `arguments.length === ${arity} ? [${parameters}] : [...arguments]`;
  return `({ [name](${parameters}) {
    const own = holder.own;
    if (own.epoch.ended) return forward(own, ${args});
    const args = ${args};
    ${body}
  } })[name]`;
}

/** The body of a function of `runtime`, `names` and `theKey`, which returns a `Binder`. */
export function chainSource(outline: Outline, runtimeNames: readonly string[]): string {
  const { steps, async } = outline;
  const functions = [...steps.map(({ kind }, at) => `${kind}${at}`), 'reachTarget'];
  const callable = functions.map((name) => (async ? `${name}Async` : name));
  // V8 takes what a holder has for a constant, until a holder of that class is given something else.
  const binder = `class Holder { constructor(plan) { this.own = ownOf(plan); } }
return (plan) => {
  const { relay } = plan;
  if (relay.planHolder instanceof Holder) return void (relay.planHolder.own = ownOf(plan));
  const holder = new Holder(plan), name = plan.fn?.name;
  relay.planHolder ??= holder;
  return ${entrySource(outline, callable[0]!)};
};`;
  return [
    `const { ${runtimeNames.join(', ')} } = runtime, key = theKey;`,
    ...steps.map((_, at) => `const name${at} = names[${at}];`),
    joinPointSource(outline),
    ...steps.map((_, at) => stepSource(outline, at, callable[at + 1]!)),
    targetSource(outline),
    ...(async ? functions.map(promisingSource) : []),
    ownSource(outline, callable[0]!),
    forwardSource(outline),
    binder,
  ].join('\n');
}
