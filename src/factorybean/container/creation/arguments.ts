// Puts a definition's arguments in the order of the parameters.
import type { AnyNode } from 'acorn';
import { parametersOf, type Parameter } from '../../../aop/types/parameters.js';
import { hasNode, isNamed } from '../../../aop/types/syntax.js';
import type { AnyFunction, Class } from '../../../aop/types/type.js';
import type { Place } from '../../../problems.js';
import { didYouMean, quoteAll } from '../../../suggest.js';
import type { Argument } from '../../definitions/definition.js';

export interface Callee {
  /** Undefined where a rehearsal cannot know it. */
  readonly fn: AnyFunction | Class | undefined;
  /** As in "the constructor of 'shop.Cart'". */
  readonly label: string;
  /** The parameters of a built-in, which are not read from its source. */
  readonly parameters?: readonly Parameter[] | undefined;
  /** Set where a signature tells which parameters an argument could be for. */
  readonly accepts?: ((argument: Argument, position: number) => boolean) | undefined;
  readonly refuse: (problem: string, place: Place | undefined) => never;
}

function calleeParameters({ fn, parameters }: Callee): readonly Parameter[] | undefined {
  return parameters ?? (fn && parametersOf(fn));
}

function positionOfName(callee: Callee, name: string, place: Place | undefined): number {
  const names = calleeParameters(callee)?.map((parameter) => parameter.name);
  const position = names?.indexOf(name) ?? -1;
  if (position >= 0) return position;
  const known = names?.filter((each) => each !== undefined) ?? [];
  const otherwise = `${known.length > 0 ? `It has ${quoteAll(known)}. ` : ''}Where the code is minified or native, give an index.`;
  return callee.refuse(
    `names the argument '${name}', but ${callee.label} has no such parameter.${didYouMean(name, known, otherwise)}`,
    place,
  );
}

function checkCount(callee: Callee, position: number, { place }: Argument): void {
  const { fn } = callee;
  if (!fn || (!callee.parameters && position < fn.length)) return;
  const parameters = calleeParameters(callee);
  if (!parameters || position < parameters.length || parameters.at(-1)?.rest) return;
  if (!callee.parameters && readsArguments(fn)) return;
  const count = parameters.length === 1 ? 'one parameter' : `${parameters.length || 'no'} parameters`;
  callee.refuse(`gives argument ${position + 1}, but ${callee.label} has ${count}.`, place);
}

function takesFurtherArguments(node: AnyNode): boolean {
  const isSuperCall = node.type === 'CallExpression' && node.callee.type === 'Super';
  return isSuperCall ? node.arguments.at(-1)?.type === 'SpreadElement' : isNamed(node, 'arguments');
}

// An inherited constructor's source is further up. One that forwards its arguments may use more than it hands on.
function readsArguments(fn: unknown): boolean {
  if (typeof fn !== 'function') return false;
  return (
    hasNode(fn as AnyFunction, /arguments|\.\.\./, takesFurtherArguments) || readsArguments(Object.getPrototypeOf(fn))
  );
}

function placeInOrder(args: readonly Argument[]): Map<number, Argument> {
  const placed = new Map<number, Argument>();
  args.forEach((argument, position) => placed.set(position, argument));
  return placed;
}

function placeByRules(args: readonly Argument[], callee: Callee): Map<number, Argument> {
  const placed = new Map<number, Argument>();
  const put = (position: number, argument: Argument): void => {
    if (placed.has(position)) callee.refuse(`gives argument ${position + 1} of ${callee.label} twice.`, argument.place);
    placed.set(position, argument);
  };
  const isLoose = ({ index, name }: Argument): boolean => index === undefined && (name === undefined || !callee.fn);
  for (const argument of args) {
    const { index, name, place } = argument;
    if (index === undefined) continue;
    const named =
      name === undefined || !callee.fn ? -1 : (calleeParameters(callee)?.findIndex((each) => each.name === name) ?? -1);
    if (named >= 0 && named !== index)
      callee.refuse(`gives the argument '${name}' the index ${index}, but its index is ${named}.`, place);
    put(index, argument);
  }
  for (const argument of args) {
    if (argument.index === undefined && !isLoose(argument))
      put(positionOfName(callee, argument.name!, argument.place), argument);
  }
  let free = 0;
  for (const argument of args) {
    if (!isLoose(argument)) continue;
    while (placed.has(free)) free++;
    const { accepts, fn } = callee;
    const fitting = accepts && calleeParameters(callee)?.findIndex((_, at) => !placed.has(at) && accepts(argument, at));
    put(fn && fitting !== undefined && fitting >= 0 ? fitting : free, argument);
  }
  return placed;
}

/** By position, in the order in which Spring resolves them: those with an index first. */
export function placeArguments(args: readonly Argument[], callee: Callee): Map<number, Argument> {
  const isPlainList = !callee.accepts && args.every(({ index, name }) => index === undefined && name === undefined);
  const placed = isPlainList ? placeInOrder(args) : placeByRules(args, callee);
  placed.forEach((argument, position) => checkCount(callee, position, argument));
  return placed;
}

/** An argument can only be left out before another if its parameter has a default. */
export function checkGaps(placed: ReadonlyMap<number, Argument>, callee: Callee): void {
  if (!callee.fn) return;
  for (let position = 0, seen = 0; seen < placed.size; position++) {
    if (placed.has(position)) seen++;
    else if (!calleeParameters(callee)?.[position]?.optional) {
      const later = [...placed].find(([other]) => other > position)![1];
      callee.refuse(`leaves out argument ${position + 1} of ${callee.label}, but gives a later one.`, later.place);
    }
  }
}
