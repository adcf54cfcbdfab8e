import { AspectJExpressionPointcut } from '../aop/pointcuts/expression-pointcut.js';
import type { Container } from '../factorybean/container/contracts/container.js';
import { builtInOf } from '../factorybean/definitions/built-in.js';
import { scopeOf, shownName, type BeanDefinition } from '../factorybean/definitions/definition.js';
import { referencesOf } from '../factorybean/definitions/references.js';
import { globalMatches, isGlobal } from '../factorybean/advisors/interceptor-names.js';
import { originsOf } from '../factorybean/advisors/origins.js';
import { beanNameOf, unwrap } from '../factorybean/review/proxy-stack.js';
import { inspectSound, type CommonOptions } from './load.js';
import { print } from './terminal.js';

interface Edge {
  readonly from: string;
  readonly to: string;
  readonly label: string;
  readonly isAdvice: boolean;
}

interface Graph {
  /** From each name to the lines of its label. */
  readonly nodes: ReadonlyMap<string, readonly string[]>;
  readonly edges: readonly Edge[];
}

/** The first proxy that is the bean's own, and those of other creators round it. */
function adviceOn(container: Container, definition: BeanDefinition): string[] {
  const { layers } = unwrap(container.now(container.bean(definition.name)));
  return layers
    .filter((layer) => beanNameOf(layer) === shownName(definition))
    .flatMap(({ advised }) => originsOf(advised).flatMap(({ bean }) => bean ?? []));
}

function edgesOf(container: Container, own: BeanDefinition, definition: BeanDefinition): Edge[] {
  const { registry } = container;
  const nameOf = (reference: string): string => {
    const named = registry.find(reference);
    return named ? shownName(named) : reference;
  };
  const advice = adviceOn(container, definition).map(nameOf);
  const references = referencesOf(definition, registry).flatMap(({ name, label, kind }) => {
    const names =
      kind === 'interceptorNames' && isGlobal(name)
        ? globalMatches(container, name).flatMap(({ definition, role }) =>
            role === 'bare advice' ? [] : definition.name,
          )
        : [nameOf(name)];
    return names.filter((to) => kind !== 'interceptorNames' || !advice.includes(to)).map((to) => ({ to, label }));
  });
  const autowired = container.blueprint.autowirer
    .likelyBeans(container, definition)
    .map(({ name }) => ({ to: name, label: 'autowired' }));
  return [
    ...[...references, ...autowired].map((edge) => ({ from: own.name, ...edge, isAdvice: false })),
    ...advice.map((from) => ({ from, to: own.name, label: 'advises', isAdvice: true })),
  ];
}

function graphOf(container: Container): Graph {
  const { registry, types, blueprint } = container;
  const nodes = new Map<string, string[]>();
  const edges = new Map<string, Edge>();
  for (const own of registry.userBeans()) {
    const definition = registry.behind(own);
    const type = types.classOf(definition);
    if (type === AspectJExpressionPointcut) continue;
    const className =
      builtInOf(definition)?.type === type && type
        ? definition.className!.text.replace(/.*\./, '')
        : type && blueprint.names.nameOf(type);
    const scope = scopeOf(definition) === 'singleton' ? undefined : `(${scopeOf(definition)})`;
    nodes.set(own.name, [own.name, ...((className ?? scope) ? [[className, scope].filter(Boolean).join(' ')] : [])]);
    for (const edge of edgesOf(container, own, definition)) edges.set(JSON.stringify(edge), edge);
  }
  for (const { bean, method, when, uses = [] } of container.duties) {
    const from = registry.canonical(bean);
    nodes.get(from)?.push(`${method}: ${when}`);
    for (const [role, used] of uses) {
      const edge = { from, to: registry.canonical(used), label: `${role} of ${method}`, isAdvice: false };
      edges.set(JSON.stringify(edge), edge);
    }
  }
  return { nodes, edges: [...edges.values()].filter(({ from, to }) => nodes.has(from) && nodes.has(to)) };
}

interface Notation {
  readonly opening: readonly string[];
  readonly closing: readonly string[];
  node(id: string, lines: readonly string[]): string;
  edge(from: string, to: string, label: string, isAdvice: boolean): string;
}

const inMermaid = (text: string): string =>
  text.replace(/[^\p{L}\p{N} _.,-]/gu, (sign) => `#${sign.codePointAt(0)};`).replace(/ #40;(\w+)#41;$/, ' ($1)');
const inDot = (text: string): string =>
  text
    .replace(/["\\]/g, '\\$&')
    .replaceAll('&', '&amp;')
    .replace(/\p{Cc}/gu, ' ');

export const NOTATIONS: Readonly<Record<string, Notation>> = {
  mermaid: {
    opening: ['flowchart LR'],
    closing: [],
    node: (id, lines) => `  ${id}["${lines.map(inMermaid).join('<br>')}"]`,
    edge: (from, to, label, isAdvice) => `  ${from} ${isAdvice ? '-.->' : '-->'}|"${inMermaid(label)}"| ${to}`,
  },
  dot: {
    opening: ['digraph beans {', '  rankdir=LR;', '  node [shape=box];'],
    closing: ['}'],
    node: (id, lines) => `  ${id} [label="${lines.map(inDot).join('\\n')}"];`,
    edge: (from, to, label, isAdvice) =>
      `  ${from} -> ${to} [label="${inDot(label)}"${isAdvice ? ', style=dashed' : ''}];`,
  },
};

export async function graph(file: string, options: CommonOptions & { readonly format: string }): Promise<number> {
  const inspection = await inspectSound(file, options);
  if (!inspection) return 1;
  const { container } = inspection.checked.rehearsal;
  const { redact } = container.diagnostics;
  const { nodes, edges } = graphOf(container);
  const notation = NOTATIONS[options.format]!;
  // No name becomes an id, so none can be read as syntax.
  const ids = new Map(Array.from(nodes.keys(), (name, at) => [name, `n${at}`]));
  print(
    [
      ...notation.opening,
      ...Array.from(nodes, ([name, lines]) => notation.node(ids.get(name)!, lines.map(redact))),
      ...edges.map(({ from, to, label, isAdvice }) => notation.edge(ids.get(from)!, ids.get(to)!, label, isAdvice)),
      ...notation.closing,
    ].join('\n'),
  );
  return 0;
}
