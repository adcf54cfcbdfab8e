import type { BeanLookup, Container } from '../factorybean/container/contracts/container.js';
import { isFactoryClass } from '../factorybean/container/contracts/factory-bean.js';
import { builtInOf } from '../factorybean/definitions/built-in.js';
import {
  explainBean,
  type AdviceExplanation,
  type ChainEntry,
  type Explanation,
  type MethodExplanation,
} from '../factorybean/inspection/explain/explain.js';
import { showPlace } from '../problems.js';
import { inspectSound, type CommonOptions } from './load.js';
import { paintOut, print } from './terminal.js';

function heading({ name, declaredAt }: AdviceExplanation): string {
  return `${name}${declaredAt ? `  ${paintOut('dim', declaredAt)}` : ''}`;
}

function entryLines(entry: ChainEntry, at: number): string[] {
  const { kind, reason, via, runtimeCheck, detail, skipped, caveats } = entry;
  return [
    `    ${at + 1}. ${kind} ${heading(entry)}${runtimeCheck ? paintOut('yellow', '  [runtime check on each call]') : ''}`,
    `       matched by ${reason}${via ? `, through ${via}` : ''}`,
    ...(detail ? [`       ${detail}`] : []),
    ...(skipped ? [`       ${paintOut('yellow', `skipped ${skipped}`)}`] : []),
    ...caveats.map((caveat) => `       note: ${caveat}`),
  ];
}

function methodLines({ name, chain, notApplied }: MethodExplanation, isOnly: boolean): string[] {
  const others = isOnly
    ? notApplied.flatMap((each) => [`    - ${heading(each)}`, `      fails on ${each.reason}`])
    : [];
  return [
    `  ${name}${chain.length === 0 ? ': no advice' : ''}`,
    ...chain.flatMap(entryLines),
    ...(others.length > 0 ? ['  does not apply:', ...others] : []),
  ];
}

function beanLines({ bean, className, proxy, methods, caveats }: Explanation, isOneMethod: boolean): string {
  const what = proxy
    ? `${proxy} proxy${className ? ` of ${className}` : ''}`
    : className
      ? `${className}, not proxied`
      : 'not known';
  const body = methods.flatMap((method) => methodLines(method, isOneMethod));
  return [`${paintOut('bold', bean)}: ${what}`, ...caveats.map((caveat) => `  note: ${caveat}`), ...body].join('\n');
}

/** No section where there are no duties. With a subject, it has only those of that bean or method. */
function dutiesSection({ duties, registry, diagnostics }: Container, name?: string, method?: string): string[] {
  const lines = duties
    .filter((duty) => name === undefined || registry.canonical(duty.bean) === registry.canonical(name))
    .filter((duty) => method === undefined || duty.method === method)
    .flatMap(({ bean, method, when, details = [], uses = [], place }) => [
      `  ${bean}.${method}: ${when}${place ? `  ${paintOut('dim', showPlace(place))}` : ''}`,
      ...details.map((detail) => `    ${detail}`),
      ...uses.map(([role, used]) => `    ${role}: ${used}`),
    ]);
  return lines.length === 0 ? [] : [diagnostics.redact(['Called by the container:', ...lines].join('\n'))];
}

/** A bean's name may have dots of its own. */
function splitSubject(container: BeanLookup, subject: string): [bean: string, method?: string] {
  const dot = subject.lastIndexOf('.');
  const isWhole = dot < 0 || container.registry.find(subject) !== undefined;
  return isWhole ? [subject] : [subject.slice(0, dot), subject.slice(dot + 1)];
}

export async function explain(file: string, subject: string | undefined, options: CommonOptions): Promise<number> {
  const inspection = await inspectSound(file, options);
  if (!inspection) return 1;
  const { container } = inspection.checked.rehearsal;
  const explainOne = (name: string, method?: string): Explanation =>
    explainBean(container, name, method, (each) => container.now(container.bean(each)));
  if (subject !== undefined) {
    const [name, method] = splitSubject(container, subject);
    const advice = beanLines(explainOne(name, method), method !== undefined);
    print([advice, ...dutiesSection(container, name, method)].join('\n\n'));
    return 0;
  }
  const beans = container.registry
    .userBeans()
    .filter((each) => !builtInOf(each) || isFactoryClass(container.types.classOf(each)));
  const all = beans.map(({ name }) => explainOne(name));
  const isPlain = ({ proxy, className }: Explanation): boolean => !proxy && className !== undefined;
  const plain = all.filter(isPlain).map(({ bean }) => bean);
  const notes = [...new Set(all.filter(isPlain).flatMap(({ caveats }) => caveats))].map(
    (caveat) => `\n  note, for some of them: ${caveat}`,
  );
  const sections = all.filter((each) => !isPlain(each)).map((each) => beanLines(each, false));
  if (plain.length > 0) sections.push(`Not proxied: ${plain.join(', ')}${notes.join('')}`);
  print([...sections, ...dutiesSection(container)].join('\n\n'));
  return 0;
}
