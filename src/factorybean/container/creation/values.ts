// Turns the values of a definition into the objects that a bean receives.
import { subjectOf, type BeanDefinition, type MapEntry, type ValueDefinition } from '../../definitions/definition.js';
import { ABSENT } from '../contracts/extension-points.js';
import { namedBean, unknownBean } from '../contracts/named-bean.js';
import { isUnknown, Unknown } from '../contracts/stage.js';
import type { Creation } from '../flow/creation.js';
import type { Disposal } from '../flow/disposal.js';
import type { Task } from '../flow/flow.js';
import type { BeanMaker } from './bean-maker.js';
import { evaluateValue, joinParts } from './expression-values.js';

function* innerBean(container: BeanMaker, creation: Creation, written: BeanDefinition): Task {
  const definition = container.registry.merged(written);
  const disposals: Disposal[] = [];
  try {
    return yield* container.makeUnkept(definition, disposals);
  } finally {
    if (disposals.length > 0 && definition.scope?.text !== 'prototype') (creation.disposals ??= []).push(...disposals);
  }
}

function* resolveAll(
  container: BeanMaker,
  creation: Creation,
  values: readonly ValueDefinition[],
  label: string,
): Task<unknown[]> {
  const resolved: unknown[] = [];
  for (const value of values) resolved.push(yield* resolveValue(container, creation, value, label));
  return resolved;
}

function* resolveEntries(
  container: BeanMaker,
  creation: Creation,
  entries: readonly MapEntry[],
  label: string,
): Task<[unknown, unknown][]> {
  const resolved: [unknown, unknown][] = [];
  for (const entry of entries)
    resolved.push((yield* resolveAll(container, creation, entry, label)) as [unknown, unknown]);
  return resolved;
}

function* resolveReference(
  container: BeanMaker,
  { definition }: Creation,
  value: ValueDefinition & { kind: 'ref' },
  label: string,
): Task {
  const { name, place, inParent, optional, where } = value;
  if (optional && !container.registry.find(name)) return ABSENT;
  const mention = `refers to '${name}'${inParent ? ' of the parent context' : ''} in ${label}`;
  const home = inParent ? container.parent : container;
  if (home) return yield* namedBean(home, definition, { text: name, place, where }, mention);
  const message = `${subjectOf(definition)} ${mention}, but there is no parent context.\nPass one as the 'parent' option.`;
  throw container.diagnostics.error('BW_UNKNOWN_BEAN', message, definition, place);
}

/** Text, or a singleton that is made already: most values need no task. Undefined for any other. */
export function valueAtHand(container: BeanMaker, value: ValueDefinition): unknown {
  if (value.kind === 'text') return value.text;
  return value.kind === 'ref' && !value.inParent ? container.readySingleton(value.name) : undefined;
}

/** `label` names what the value is for, as in "property 'peer'". */
export function* resolveValue(container: BeanMaker, creation: Creation, value: ValueDefinition, label: string): Task {
  const { definition } = creation;
  const ready = valueAtHand(container, value);
  if (ready !== undefined) return ready;
  try {
    switch (value.kind) {
      case 'text':
        return value.text;
      case 'literal':
        return value.value;
      case 'class':
        return value.className.type ?? new Unknown();
      case 'refused':
        return new Unknown();
      case 'ref':
        return yield* resolveReference(container, creation, value, label);
      case 'idref': {
        const { name, place } = value;
        if (container.registry.find(name)) return name;
        throw unknownBean(container, definition, { text: name, place }, `names '${name}' in ${label}`);
      }
      case 'typed':
        return yield* container.blueprint.autowirer.inject(container, value, definition, label);
      case 'bean':
        return yield* innerBean(container, creation, value.definition);
      case 'expression': {
        const resolve = (part: ValueDefinition): Task => resolveValue(container, creation, part, label);
        return yield* evaluateValue(container, creation, value, resolve);
      }
      case 'beans':
        return yield* container.blueprint.autowirer.collect(container, value, definition);
      case 'joined':
        return joinParts(yield* resolveAll(container, creation, value.parts, label), value.type);
      case 'list':
      case 'set': {
        const items = yield* resolveAll(container, creation, value.items, label);
        return value.kind === 'set' ? new Set(items) : items;
      }
      case 'map':
        return new Map(yield* resolveEntries(container, creation, value.entries, label));
      case 'props': {
        const entries = yield* resolveEntries(container, creation, value.entries, label);
        return Object.fromEntries(entries.filter(([key]) => !isUnknown(key)) as [string, unknown][]);
      }
    }
  } catch (error) {
    return container.stage.recover(container.diagnostics.blame(error, definition, label, value.place, creation));
  }
}
